"""An ICP instrument's export, read whole: a line for each element, and every sample."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from incerta.core.document import Document
from incerta.core.text import Text
from incerta.sheets.cells import Sheet
from incerta.sheets.forms.budget_edits import with_elements
from incerta.sheets.forms.export import Solution, solutions
from incerta.sheets.forms.fields import CALIBRATION, Field
from incerta.sheets.forms.importing import apply_form
from incerta.sheets.forms.recognition import recognise


@dataclass(frozen=True)
class Export:
    #: The budget with the export's elements and their lines. Its sample inputs are as they were.
    document: Document
    #: The samples and quality controls, without blanks and standards. For each element in `columns`,
    #: `symbol(element)` is the quantity and `link(element)` the cell to give to `numbers.read_number`.
    samples: list[Solution]
    notes: list[Text]


def read_export(sheets: Sequence[Sheet], document: Document) -> Export | None:
    """None where `sheets` have no table of emission lines, or the method has no elements."""
    rows = list(solutions(sheets)) if document.analytes else []
    if not rows:
        return None
    found = recognise(sheets, document)
    lines = {key: link for key, link in found.links.items() if key.group == CALIBRATION}
    standards = {(link.sheet, row) for link in lines.values() for row, _ in link.cells}
    samples = [
        row for row in rows if row.kind in ("sample", "control") and (row.sheet, row.cell[0]) not in standards
    ]
    symbols = dict.fromkeys(row.symbol(element) for row in samples for element in row.columns)
    document = with_elements(document, [Field(symbol) for symbol in symbols])
    imported = apply_form(document, replace(found, links=lines, doubts={}, notes=[], unused=[]))
    return Export(imported.document, samples, [*imported.notes, *imported.refused.values()])
