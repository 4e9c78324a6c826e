import pytest

from incerta import library
from incerta.core.engine import evaluate
from incerta.sheets.forms.export import solutions
from incerta.sheets.forms.importing import apply_form
from incerta.sheets.forms.recognition import recognise
from tests.sheets.making import sheets

EXPORT = """[[Conc. in Calib Units]]
    Sample Id | Ni 231.604 (mg/L)
    F-1 | 9
    [[Corrected Intensities]]
    | Sample Id | Ni 231.604 (cps)
    1 | Calib Blank 1 | 33
    | Sample Id | Ni 231.604 (cps) | Zn 206.200 (cps) | Zn 213.857 (cps)
    2 | STD A | 100 | 210 | 7
    3 | STD B | 200 | 390 | 7
    4 | STD C | 400 | 800 | 7
    5 | CCV | 205 | 400 | 7
    6 | F-1 | 150 | 300 | 7
    7 | F-2 | 250 | N.D. | 7
    [[Calibration]]
    Ni 231.604
    Sample Id | Corrected Intensity | Entered Conc.
    Blank | 0 | 0
    STD A | 100 | 1
    STD B | 200 | 2
    STD C | 400 | 4

    Zn 206.200
    Sample Id | Corrected Intensity | Entered Conc.
    STD A | 210 | 1
    STD B | 390 | 2
    STD C | 800 | 4
    """


def test_the_solutions_come_from_the_sheet_of_intensities():
    rows = list(solutions(sheets(EXPORT)))
    assert [row.kind for row in rows] == ["blank", *["standard"] * 3, "control", "sample", "sample"]
    assert (rows[-1].symbol("Zn"), rows[-1].link("Zn").place) == ("Zn.signal", "Corrected Intensities!D9")


def test_importing_it_as_a_form_takes_the_first_sample():
    document = library.example("icp")
    imported = apply_form(document, recognise(sheets(EXPORT), document))
    assert imported.document.header.sample == "F-1"
    assert evaluate(imported.document).values["Ni.C0"] == pytest.approx(1.5)
    assert {"m_sample", "Al.signal", "Ni.C0.calibration.u"} <= {key.key for key in imported.kept}
    lines = evaluate(imported.document).lines
    assert (lines["Ni.C0"].slope, lines["Zn.C0"].x) == (pytest.approx(100), (0, 1, 2, 4))


SOLUTIONS = [
    ("Blank", 0, 0),
    ("Std 1", 1, 100),
    ("Std 2", 2, 200),
    ("Std 3", 4, 400),
    ("F-1", "", 150),
    ("F-2", "", 90),
]
LONG = "\nLabel | Element | Intensity | Conc. (mg/L)" + "".join(
    f"\n{name} | {line} | {signal * gain} | {concentration}"
    for name, concentration, signal in SOLUTIONS
    for line, gain in (("Ni 231.604", 1), ("Zn 206.200", 2), ("Zn 213.857", 7))
)
WIDE = "\nSample Name | Conc. (mg/L) | Ni 231.604 | Zn 206.200" + "".join(
    f"\n{name} | {concentration} | {signal} | {2 * signal}" for name, concentration, signal in SOLUTIONS
)


@pytest.mark.parametrize("drawing", [LONG, WIDE], ids=["a row for each element", "a column for each element"])
def test_an_export_with_the_standards_among_its_rows(drawing):
    document = library.example("icp")
    imported = apply_form(document, recognise(sheets(drawing), document))
    evaluation = evaluate(imported.document)
    assert (imported.document.header.sample, imported.refused) == ("F-1", {})
    assert [evaluation.lines[f"{element}.C0"].slope for element in ("Ni", "Zn")] == pytest.approx([100, 200])
    assert [evaluation.values[f"{element}.C0"] for element in ("Ni", "Zn")] == pytest.approx([1.5, 1.5])
