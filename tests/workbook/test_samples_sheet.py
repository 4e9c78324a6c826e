import io

import openpyxl
import pytest

from incerta import library
from incerta.core.entries import Example
from incerta.core.record import put
from incerta.core.samples.records import Refusal, Sample
from incerta.core.samples.table import with_rows
from incerta.core.text import ENGLISH, Label
from incerta.workbook.writing import write_workbook
from tests.samples import conductivities, with_limit, with_samples
from tests.workbook.editing import Edited, opened, without_figures
from tests.workbook.office import recalculate

REPLICATES = put(library.example("tss-replicates"), ("samples", "rows", 6, "put_back"), True)
CHANGED = "Changed: open in Incerta"
ODD = with_limit(
    with_rows(
        conductivities(),
        [
            Sample("=1+1", {"reading": 0.0}),
            Sample("FILTER(_x0041_)", {"reading": 2 / 3}),
            Sample("007", {"reading": 0.1 + 0.2}),
            Sample("", {"reading": ""}),
            Sample(
                'say "a"', {"reading": "1.413 ?"}, refusals={"reading": Refusal("1.413 ?", Label.plain("?"))}
            ),
            Sample("12.5", {"reading": 640.0}, cell="Hoja1!A9"),
        ],
    ),
    "limits",
    "upper",
    100.0,
)


def written(document):
    with without_figures():
        return write_workbook(document, ENGLISH)


def table(content, name="Samples"):
    rows = list(openpyxl.load_workbook(io.BytesIO(content), data_only=True)[name].values)
    head = next(place for place, row in enumerate(rows) if row[0] == "Sample")
    return [dict(zip(rows[head], row, strict=True)) for row in rows[head + 1 :]]


def edited(document, *changes):
    """Each change is a row of the table, a column and a value."""
    book = Edited(written(document))
    head = book.cells(("samples",))[0]
    for row, column, value in changes:
        head.offset(row + 1, column).value = value
    return book


@pytest.mark.parametrize("document", [REPLICATES, ODD], ids=["replicates", "odd"])
def test_samples_come_back_as_they_were(document):
    back = opened(written(document))
    assert (back.document, list(back.notices)) == (document, [])


def test_results_show_without_recalculating():
    first = table(written(REPLICATES))[0]
    assert (first["TSS (mg/L)"], first["Reported"]) == (pytest.approx(520 / 3), "173.3 ± 4.7")


def test_the_visible_cells_are_the_truth():
    rows = opened(edited(REPLICATES, (0, 3, 25), (1, 2, None), (2, 0, "M9")).content).document.samples.rows
    assert rows[0].values == {"m_filter": Example(21.4323), "m_residue": Example(21.4375), "V_sample": 25}
    assert (rows[1].values["m_residue"], rows[2].name, rows[3:]) == ("", "M9", REPLICATES.samples.rows[3:])


def test_rows_added_and_cleared():
    changes = [*((row, column, None) for row in (0, 1) for column in range(4)), (9, 0, "N"), (9, 1, "0,12")]
    *kept, added = opened(edited(REPLICATES, *changes).content).document.samples.rows
    assert tuple(kept) == REPLICATES.samples.rows[2:]
    assert added == Sample("N", {"m_filter": 0.12, "m_residue": "", "V_sample": ""})


def test_no_result_stays_beside_changed_inputs():
    points = edited(ODD)
    cells = points.cells(("quantities", "reading", "sources", 0, "points"))
    cells[1].value, cells[9].value = cells[9].value, cells[1].value
    saved = recalculate(
        {
            "same": written(REPLICATES),
            "odd": written(ODD),
            "row": edited(REPLICATES, (0, 3, 25)).content,
            "added": edited(REPLICATES, (9, 0, "M1")).content,
            "source": edited(REPLICATES)
            .set(("quantities", "V_sample", "sources", 0, "numbers", "U"), 1)
            .content,
            "form": edited(REPLICATES).set("x_V_sample", 1).content,
            "zero cleared": edited(ODD, (0, 1, None)).content,
            "series": edited(ODD).set(("quantities", "reading", "sources", 2, "readings"), 1).content,
            "rule": edited(ODD).set(("rounding", "digits"), "1").content,
            "points": points.content,
        },
        whole=["odd"],
    )
    changed = {key: [row["Status"] == CHANGED for row in table(content)] for key, content in saved.items()}
    assert not any(changed["same"] + changed["odd"] + changed["form"] + changed["added"])
    assert all(changed["source"] + changed["series"] + changed["rule"] + changed["points"])
    assert changed["row"] == [True] + [False] * 8 and changed["zero cleared"] == [True] + [False] * 5
    assert [row["Reported"] for row in table(saved["row"])[:2]] == ["—", "170.0 ± 4.7"]
    means = {key: table(saved[key], "Replicates")[1]["Mean"] for key in ("same", "row", "added", "source")}
    assert means == {"same": pytest.approx(600), "row": "—", "added": "—", "source": "—"}
    for key, document in (("same", REPLICATES), ("odd", ODD)):
        back = opened(saved[key])
        assert (back.document, list(back.notices)) == (document, [])


def test_figures_are_rounded_and_a_long_remark_has_room():
    document = with_samples("tss", "m_filter m_residue", ("A", 0.12, 0.124), ("B", 0.12, 0.52))
    *_, plain, remarked = openpyxl.load_workbook(io.BytesIO(written(document)))["Samples"].iter_rows()
    assert [cell.number_format for cell in plain[1:5]] == ["0.0000###", "0.0000###", "0.00", "0.00"]
    assert remarked[0].parent.row_dimensions[remarked[0].row].height > 24
