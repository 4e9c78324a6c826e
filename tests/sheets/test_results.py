import csv

import openpyxl
import pytest

from incerta import library
from incerta.core.entries import confirmed
from incerta.core.samples.batch import evaluate_samples
from incerta.core.samples.records import Sample
from incerta.core.samples.replicates import find_replicates
from incerta.core.samples.table import with_rows
from incerta.core.text import ENGLISH, InputError
from incerta.sheets.bench.reading import read_bench
from incerta.sheets.reading import read_sheets
from incerta.sheets.results import save_results
from tests.samples import conductivities, with_limit, with_samples

NAMES = ["=1+1", "+SUM(A1)", "-2+3", "@A1", "Río; «norte»"]


def save(path, document, locale=ENGLISH):
    batch = evaluate_samples(document)
    save_results(path, batch, find_replicates(batch), locale)
    return path


def test_csv_for_spanish_excel(tmp_path):
    document = with_samples("tss", "m_residue", ("Año", 0.1391), ("Blanco", 0.1291), ("C", ""))
    content = save(tmp_path / "r.csv", document, library.locale("es")).read_bytes()
    head, first, blank, bad = csv.reader(content.decode("utf-8-sig").splitlines(), delimiter=";")
    assert content.startswith(b"\xef\xbb\xbfMuestra;")
    assert (first[0], first[1], first[head.index("Se informa")]) == ("Año", "0,1391", "99,0 ± 4,3")
    assert blank[head.index("Resultado")].startswith("-0,99999")
    assert blank[head.index("Se informa")] == "−1,0 ± 4,3"
    assert bad[head.index("Resultado")] == "" and bad[-1]


def test_names_never_become_formulas(tmp_path):
    document = conductivities(*((name, 10.0) for name in NAMES))
    with save(tmp_path / "r.csv", document).open(encoding="utf-8-sig", newline="") as stream:
        assert [row[0] for row in csv.reader(stream)][1:] == [*(f"'{name}" for name in NAMES[:4]), NAMES[4]]
    cells = openpyxl.load_workbook(save(tmp_path / "r.xlsx", document)).active["A"][1:]
    assert [(cell.value, cell.data_type) for cell in cells] == [(name, "s") for name in NAMES]


def test_the_workbook_has_numbers_verdicts_replicates_and_notes(tmp_path):
    document = with_limit(library.example("tss-replicates"), "limits", "upper", 200.0)
    book = openpyxl.load_workbook(save(tmp_path / "r.xlsx", document))
    head, first, *_ = book["Results"].values
    row = dict(zip(head, first, strict=True))
    assert (row["Result"], row["U"], row["Conformity"]) == (
        pytest.approx(520 / 3),
        pytest.approx(4.7172308),
        "Conforms",
    )
    assert list(book["Replicates"].values)[3][:3] == ("M3", "2 + 3", pytest.approx(55))
    assert any("≤ 200 mg/L" in note for (note,) in book["Notes"].values)


@pytest.mark.parametrize("language", ["en", "es"])
@pytest.mark.parametrize(
    ("example", "row"),
    [
        ("tss", Sample("A", {"m_filter": 0.12, "m_residue": 0.14, "V_sample": 50.0}, {"m_residue": 0.141})),
        ("alkalinity", Sample("A", {"V_titre": 15.0, "V_sample": 50.0}, initial={"V_titre": 10.0})),
        ("nitrite", Sample("A", {"absorbance": 0.1, "dilution": 2.0})),
        ("conductivity", Sample("A", {"reading": 66.4})),
        ("icp", Sample("A", {"Al.signal": 1e5, "m_sample": 20.0, "dilution": 2.0})),
    ],
)
def test_an_exported_table_reads_back(tmp_path, example, row, language):
    document = confirmed(with_rows(library.example(example), [row]))
    path = save(tmp_path / "r.csv", document, library.locale(language))
    (back,) = read_bench(read_sheets(path), document, path.name).document.samples.rows
    assert (back.name, back.values, back.previous, back.initial) == (
        "A",
        row.values,
        row.previous,
        row.initial,
    )


def test_an_unknown_ending_is_refused(tmp_path):
    with pytest.raises(InputError, match="must end in"):
        save(tmp_path / "r.pdf", conductivities(("A", 1.0)))


def test_a_workbook_shows_the_digits_that_count(tmp_path):
    document = with_limit(
        with_samples("tss", "m_filter m_residue", ("A", 0.12, 0.184)), "limits", "upper", 100.0
    )
    heads, row = openpyxl.load_workbook(save(tmp_path / "r.xlsx", document))["Results"].iter_rows()
    cells = {head.value: cell for head, cell in zip(heads, row, strict=True)}
    assert [cells[title].number_format for title in ("Dry filter (g)", "Result")] == ["0.0000###", "0.00"]
    assert cells["Probability (%)"].number_format == "0.0"
