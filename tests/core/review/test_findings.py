import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from incerta import library
from incerta.core.calibration import Standard
from incerta.core.edits import add_source, set_value
from incerta.core.engine import evaluate, evaluate_columns
from incerta.core.entries import Example, confirmed
from incerta.core.limits import Scope
from incerta.core.record import get, put, replace, walk
from incerta.core.review.findings import review
from incerta.core.review.largest import largest_source
from incerta.core.review.ranges import column_cautions, range_findings
from incerta.core.sources import new_source
from incerta.core.text import ENGLISH
from tests.models import model

RESULT_SOURCE = ("quantities", "TSS", "sources", 0)
SERIES = ("quantities", "reading", "sources", 2, "readings")
STANDARDS = ("quantities", "C_line", "calibration", "standards")


def findings(document, code=None):
    evaluation = evaluate(document)
    return [item for item in review(evaluation, evaluation.budgets[0]) if code in (None, item.code)]


def codes(document):
    return {finding.code for finding in findings(document)}


def message(document, code):
    (finding,) = findings(document, code)
    get(document, finding.address)  # A click must have somewhere to go.
    return ENGLISH.say(finding.message)


def ours(name):
    return confirmed(library.example(name))


def weighed(document, *weighings):
    return put(
        document,
        ("quantities", "m_residue"),
        replace(document["m_residue"], origin="last", readings=weighings),
    )


def calibrated(signals):
    standards = tuple(Standard(0.05 * place, readings) for place, readings in enumerate(signals))
    return put(ours("nitrite"), STANDARDS, standards)


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("tss", {"low-dof"}),
        ("tss-relative", set()),
        ("tss-replicates", {"no-precision"}),
        ("tss-validation", {"unsupported-exclusion"}),
        ("alkalinity", {"outlier"}),
        ("alkalinity-published", set()),
        ("nitrite", {"identical-replicates", "outlier"}),
        ("nitrite-published", {"identical-replicates"}),
        ("conductivity", set()),
        ("conductivity-published", set()),
        ("icp", {"low-dof"}),
        ("icp-published", {"low-dof"}),
    ],
)
def test_the_examples(name, expected):
    assert codes(ours(name)) == expected
    assert codes(library.example(name)) == expected | {"example-data"}


@pytest.mark.parametrize(
    ("name", "code"),
    [
        ("tss", "low-dof"),
        ("nitrite", "identical-replicates"),
        ("icp", "example-data"),
        ("tss", "example-data"),
    ],
)
def test_a_remedy_settles_its_finding_and_raises_no_other(name, code):
    document = library.example(name)
    (finding,) = findings(document, code)
    assert codes(finding.remedy.apply(document)) == codes(document) - {code}


def test_low_dof_says_what_k_covers():
    assert "about 82 %, not 95 %" in message(ours("tss"), "low-dof")


@pytest.mark.parametrize(("dof", "found"), [(9.0, True), (10.0, False), ("", False)])
def test_k_of_two_needs_ten_dof(dof, found):
    document = put(model("x", x={"value": 1.0, "u": 1.0, "dof": dof}), ("coverage", "rule"), "fixed")
    assert ("low-dof" in codes(document)) == found


@pytest.mark.parametrize(
    ("name", "symbol", "value", "words"),
    [
        ("nitrite", "absorbance", 0.5, "above the highest standard, 0.25 mg NO₂⁻/L"),
        ("nitrite", "absorbance", 0.002, "below the lowest standard"),
        ("icp", "Al.C0", 70.0, "(Al): the sample reads 70 mg/L"),
        ("conductivity", "reading", 1413.0, "0.76 µS/cm to 1412 µS/cm"),
        ("conductivity", "reading", 0.5, "outside the certificate's table"),
    ],
)
def test_extrapolation(name, symbol, value, words):
    assert words in message(set_value(ours(name), symbol, value), "extrapolation")


def test_neither_a_dilution_nor_the_end_of_a_table_is_extrapolation():
    assert "extrapolation" not in codes(set_value(ours("nitrite"), "dilution", 100.0))
    assert "extrapolation" not in codes(set_value(ours("conductivity"), "reading", 1412.0))


@pytest.mark.parametrize(
    ("mass", "found"), [(0.12, True), (0.1316, True), (0.1317, False), (0.3292, False), (0.3293, True)]
)
def test_residue_range(mass, found):
    assert ("residue-range" in codes(set_value(ours("tss"), "m_residue", mass))) == found


def test_a_rule_writes_its_value_with_the_users_mark():
    (finding,) = findings(set_value(ours("tss"), "m_residue", 0.1304), "residue-range")
    assert "pesa 1,2 mg" in library.locale("es").say(finding.message)


@pytest.mark.parametrize("formula", ["1 +", "unknown * 2"])
def test_a_rule_that_cannot_be_read_keeps_back_nothing_else(formula):
    assert codes(put(ours("tss"), ("method", "rules", 0, "formula"), formula)) == {"low-dof"}


@pytest.mark.parametrize(
    ("weighings", "found"),
    [
        ((0.1396, 0.1391), True),
        ((0.1391, "", 0.1396), True),
        ((0.15, 0.1395, 0.1391), False),
        ((0.1391,), False),
    ],
)
def test_constant_mass(weighings, found):
    assert codes(weighed(ours("tss-relative"), *weighings)) == ({"not-constant-mass"} if found else set())


def test_an_outlier_is_pointed_at_past_empty_cells():
    document = put(ours("conductivity"), SERIES, (99.1, "", 99.3, 98.9, 99.0, 109.2, 99.2))
    assert [finding.address for finding in findings(document)] == [(*SERIES, 5)]
    assert "19.85" in message(ours("alkalinity"), "outlier")


@pytest.mark.parametrize(
    ("series", "found"),
    [((99.1, 99.1, 99.2), False), ((*[99.1] * 9, 99.2), False), ((99.1, 99.1, 991.0), True)],
)
def test_the_last_digit_of_a_display_makes_no_outlier(series, found):
    assert ("outlier" in codes(put(ours("conductivity"), SERIES, series))) == found


def test_a_source_that_is_switched_off_is_not_reviewed():
    document = put(ours("alkalinity"), ("quantities", "V_titre", "sources", 1, "enabled"), False)
    assert "outlier" not in codes(document)


def test_a_series_without_scatter_needs_a_resolution():
    document = put(ours("conductivity"), SERIES, (99.0,) * 5)
    assert codes(document) == {"identical-replicates"}
    assert codes(add_source(document, "reading", new_source("width", width=1.0))) == set()


STRAIGHT = (0.001, 0.049, 0.102, 0.148, 0.201, 0.250)
CURVED = (0.000, 0.057, 0.107, 0.153, 0.191, 0.225)
ONE_BAD = (0.000, 0.050, 0.100, 0.175, 0.200, 0.250)


@pytest.mark.parametrize(
    ("means", "offsets", "found"),
    [
        (STRAIGHT, (0,), False),
        (STRAIGHT, (-0.002, 0, 0.002), False),
        ((0, 0.05, 0.1, 0.15, 0.2, 0.25), (0,), False),
        (CURVED[:3], (0,), False),
        (CURVED, (0,), True),
        (CURVED, (0, 0, 0), True),
        (CURVED, (-0.002, 0, 0.002), True),
        (ONE_BAD, (-0.002, 0, 0.002), True),
    ],
)
def test_lack_of_fit(means, offsets, found):
    document = calibrated([tuple(mean + offset for offset in offsets) for mean in means])
    assert ("lack-of-fit" in codes(document)) == found


@pytest.mark.parametrize("replicates", [1, 3])
def test_straight_lines_raise_lack_of_fit_one_time_in_twenty(replicates):
    noise = np.random.default_rng(0).normal(0, 0.002, (300, 6, replicates))
    lines = np.arange(6)[:, None] * 0.05 + noise
    assert 5 <= sum("lack-of-fit" in codes(calibrated(map(tuple, line.tolist()))) for line in lines) <= 27


@pytest.mark.parametrize(
    ("name", "address", "found"),
    [
        ("tss", (*RESULT_SOURCE, "numbers", "m"), True),
        ("alkalinity", ("quantities", "V_titre", "sources", 1, "numbers", "m"), True),
        ("nitrite", ("quantities", "C_line", "sources", 0, "numbers", "p"), True),
        ("alkalinity", ("quantities", "V_flask", "sources", 1, "numbers", "m"), False),
    ],
)
def test_averaging(name, address, found):
    assert findings(put(ours(name), address, 5.0), "averaging") == []
    assert [item.address for item in findings(put(ours(name), address, 6.0), "averaging")] == [
        address
    ] * found


@pytest.mark.parametrize(
    ("scope", "expected"),
    [
        (Scope(10.0, 10.0, 40000.0), set()),
        (Scope(11.0, 11.0, 40000.0), {"below-loq"}),
        (Scope(5.0, 11.0), {"outside-range"}),
        (Scope(highest=10.0), {"outside-range"}),
        (Scope(loq="low"), {"bad-limit"}),
        (Scope(lowest=20.0, highest=5.0), {"bad-limit"}),
    ],
)
def test_loq_and_range(scope, expected):
    assert codes(put(ours("tss-relative"), ("measurands", "TSS", "scope"), scope)) == expected


def test_only_example_numbers_that_count_are_found():
    assert codes(put(ours("tss-relative"), (*RESULT_SOURCE, "numbers", "s"), Example(1.0))) == set()
    marked = put(ours("tss-relative"), (*RESULT_SOURCE, "numbers", "u"), Example(1.0))
    assert codes(marked) == {"example-data"}
    assert codes(put(marked, (*RESULT_SOURCE, "enabled"), False)) == set()
    in_chain = put(ours("icp"), ("quantities", "Al.pipette1", "value"), Example(10.0))
    assert "Pipette 1" in message(in_chain, "example-data")


@pytest.mark.parametrize(
    ("name", "symbol", "values"),
    [
        ("tss", "m_residue", [0.13, 0.1391, 0.5]),
        ("nitrite", "absorbance", [0.001, 0.1, 0.9]),
        ("conductivity", "reading", [0.1, 50.0, 2000.0]),
    ],
)
def test_a_row_has_the_findings_of_its_own_budget(name, symbol, values):
    document = put(ours(name), ("measurands", 0, "scope"), Scope(0.01, 0.2, 1000.0))
    columns = {symbol: np.array([*values, np.nan])}
    (cautions,) = column_cautions(document, columns, evaluate_columns(document, columns)).values()
    rows = [
        [finding for caution in cautions if (finding := caution.at(row))] for row in range(len(values) + 1)
    ]
    alone = [evaluate(set_value(document, symbol, value)) for value in values]
    assert rows == [*(range_findings(item, item.budgets[0]) for item in alone), []]
    assert rows[0] and rows[2]


def test_the_largest_source_halved_gives_what_halving_it_gives():
    document = put(ours("tss"), ("coverage", "rule"), "student")
    evaluation = evaluate(document)
    halved = evaluate(put(document, (*RESULT_SOURCE, "numbers", "s"), 3.512 / 2)).budgets[0]
    line = ENGLISH.say(largest_source(evaluation, evaluation.budgets[0]))
    assert "Repeatability (89 %)" in line
    assert f"would be {halved.rounded.U} mg/L" in line


def test_no_uncertainty_has_no_largest_source():
    evaluation = evaluate(model("x", x={"value": 1.0}))
    assert largest_source(evaluation, evaluation.budgets[0]) is None


@settings(max_examples=150)
@given(st.data())
def test_no_entry_breaks_the_review_or_its_words(data):
    document = library.example(
        data.draw(st.sampled_from(["tss", "alkalinity", "nitrite", "conductivity", "icp"]))
    )
    fields = [address for address, part in walk(document) if isinstance(part, Example)]
    fields += [("measurands", 0, "scope", key) for key in Scope.__struct_fields__]
    entries = st.sampled_from(["", "x", 0.0, 1.0, -1.0, 1e-300, 1e-9, 1e29, 1e300]) | st.floats(0, 1e4)
    for address, entry in data.draw(st.lists(st.tuples(st.sampled_from(fields), entries), max_size=3)):
        document = put(document, address, entry)
    evaluation = evaluate(document)
    for budget in evaluation.budgets:
        words = [finding.message for finding in review(evaluation, budget)]
        for text in map(library.locale("es").say, [*words, largest_source(evaluation, budget) or ""]):
            assert "{" not in text and "—" not in text


def test_a_typed_dilution_needs_a_source():
    diluted = set_value(ours("nitrite"), "dilution", 5.0)
    assert "Dilution factor is 5" in message(diluted, "exact-dilution")
    assert "exact-dilution" not in codes(add_source(diluted, "dilution", new_source("stated", u=0.01)))
    assert "exact-dilution" not in codes(ours("nitrite"))
