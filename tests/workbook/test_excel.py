"""What Excel refuses or misreads though LibreOffice forgives it, looked for in the file itself."""

import io
import re
import zipfile
from graphlib import TopologicalSorter
from xml.etree import ElementTree

import pytest
from openpyxl.utils import range_boundaries

from incerta import library
from incerta.workbook.archive import Archive
from incerta.workbook.writing import write_workbook
from tests.workbook import budgets
from tests.workbook.editing import without_figures

DOCUMENTS = {
    **{name: library.example(name) for name in ("tss", "alkalinity", "tss-replicates", "tss-validation")},
    "two elements": budgets.two_elements(),
    "propagated": budgets.propagated(),
}
TEXTS = re.compile(r'"(?:[^"]|"")*"')
REFERENCE = re.compile(r"(?:'([^']+)'!)?\b([A-Z]{1,2}\d+(?::[A-Z]{1,2}\d+)?)\b(?!\()")


@pytest.fixture(scope="module")
def written():
    with without_figures():
        return {name: write_workbook(document, library.locale("es")) for name, document in DOCUMENTS.items()}


def sheet_trees(content):
    with zipfile.ZipFile(io.BytesIO(content)) as parts:
        sheets = Archive(content).sheets
        return {name: ElementTree.fromstring(parts.read(part)) for name, part in sheets.items()}


def places(reference):
    left, top, right, bottom = range_boundaries(reference)
    return [(row, column) for row in range(top - 1, bottom) for column in range(left - 1, right)]


@pytest.mark.parametrize("name", DOCUMENTS)
def test_every_formula_has_a_stored_value_and_none_is_circular(written, name):
    archive, needs = Archive(written[name]), {}
    for sheet in archive.sheets:
        grid = archive.grid(sheet)
        assert grid.formulas.keys() <= grid.values.keys()
        for place, formula in grid.formulas.items():
            references = REFERENCE.findall(TEXTS.sub("", formula))
            needs[sheet, place] = {
                (other or sheet, at) for other, cells in references for at in places(cells)
            }
    TopologicalSorter(needs).prepare()

    # Each figure of the first sheet rests on an input, but the c of 1 of a result's own sources and an infinite ν.
    inputs = {
        (sheet, at)
        for key, (sheet, area) in archive.names.items()
        if key.startswith("cells")
        for at in area.cells
    } - needs.keys()
    for cell in TopologicalSorter(needs).static_order():
        if needs.get(cell, set()) & inputs:
            inputs.add(cell)
    figures = archive.grid("Presupuesto").values.items()
    assert {x for at, x in figures if isinstance(x, float) and ("Presupuesto", at) not in inputs} <= {1.0}


@pytest.mark.parametrize("name", DOCUMENTS)
def test_nothing_calls_for_a_repair(written, name):
    for sheet, tree in sheet_trees(written[name]).items():
        assert len(sheet) <= 31
        for tag, key in (("mergeCell", "ref"), ("dataValidation", "sqref")):
            cells = [at for item in tree.iterfind(f".//{{*}}{tag}") for at in places(item.attrib[key])]
            assert len(cells) == len(set(cells))
        assert len(tree.findall(".//{*}ignoredError")) <= 1
        assert all(
            len(item.text) <= 255
            for tag in ("formula1", "oddFooter")
            for item in tree.iterfind(f".//{{*}}{tag}")
        )
        assert not any(item.attrib or "_xlfn" in item.text for item in tree.iterfind(".//{*}f"))


def test_symbols_are_typeset(written):
    for name, sheet in (("alkalinity", "Datos"), ("tss-validation", "Validación")):
        labels = [
            text for text in Archive(written[name]).grid(sheet).values.values() if isinstance(text, str)
        ]
        assert [label for label in labels if "_" in label] == []
    assert "Pureza · P" in Archive(written["alkalinity"]).grid("Datos").values.values()


def test_pages_end_between_sections_and_a_short_sheet_has_one(written):
    archive, sheets = Archive(written["two elements"]), sheet_trees(written["two elements"])

    def page_tops(sheet):
        return [
            archive.grid(sheet).values[int(item.get("id")), 0] for item in sheets[sheet].iterfind(".//{*}brk")
        ]

    assert page_tops("Cálculo") == ["Si", "Al + Si"]
    assert page_tops("Datos") == []
    assert sheets["Datos"].find("{*}pageSetup").get("fitToHeight", "1") == "1"
