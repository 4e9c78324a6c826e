import math

import msgspec
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from incerta import library
from incerta.core.document import Document
from incerta.core.edits import remove_analyte, set_reported_basis, set_value
from incerta.core.engine import evaluate
from incerta.core.entries import Example
from incerta.core.record import put, replace, walk
from incerta.core.review.study import study_findings
from incerta.core.text import ENGLISH
from incerta.core.validation.assessment import assess
from incerta.core.validation.edits import set_form, with_study
from incerta.core.validation.fitness import fitness
from incerta.core.validation.study import PrecisionLimit, Replicate, Study
from incerta.core.validation.words import explain_in_study
from tests.studies import changed, raw, results, sound, typed, with_series

EXAMPLE = library.example("tss-validation")
TENTH_BLANK = ("series", 0, "replicates", 9, "exclusion")


def shown(document, part, figure=None):
    """The value and the verdict of a part's lines."""
    lines = assess(document).part(part).lines
    chosen = (line for line in lines if figure in (None, ENGLISH.say(line.figure.name)))
    return [(line.value_text(ENGLISH), line.verdict) for line in chosen]


def statement(document):
    words = fitness(assess(document))
    return " ".join(map(ENGLISH.say, (words.headline, *words.limits, *words.remarks)))


def test_the_example_has_the_published_limits():
    assessment, all_ten = assess(EXAMPLE), assess(changed(EXAMPLE, *TENTH_BLANK, ""))
    blanks = assessment.series[0].summary
    assert (round(blanks.mean, 2), round(blanks.s, 3)) == (-0.40, 0.886)
    assert (round(assessment.lod, 1), round(assessment.loq, 1)) == (2.3, 6.8)
    assert (round(all_ten.lod, 3), round(all_ten.loq, 3)) == (3.226, 9.678)
    assert shown(EXAMPLE, "blanks", "LOQ, none excluded") == [("9.678 mg/L", "")]


def test_the_example_fails_at_7_and_confirms_10():
    assert shown(EXAMPLE, "loq")[2:] == [
        ("17.7 %", "fail"),
        *((f"{value} %", "pass") for value in (95.5, 5.2, 4.5, 101.2, 1.1, 1.2)),
    ]
    assessment = assess(EXAMPLE)
    assert (assessment.confirmed_loq, assessment.working_range, assessment.passes) == (10, (10, 40000), True)


def test_the_example_has_the_published_precision_and_recoveries():
    limits = [line.criterion.high.value for line in assess(EXAMPLE).part("repeatability").lines]
    assert limits == [7, 5, 5, 2]
    assert shown(EXAMPLE, "intermediate", "Repeatability s_r") == [("0.3575 mg/L", "")]
    assert shown(EXAMPLE, "intermediate", "Intermediate s_I") == [("0.5268 mg/L", "")]
    assert shown(EXAMPLE, "trueness") == [(f"{error} %", "pass") for error in (3.0, 7.9, 4.7, 0.6)]
    assert shown(EXAMPLE, "selectivity") == [("99.0 %", "pass"), ("100.0 %", "pass")]
    (source,) = assess(EXAMPLE).relative
    assert (source.line.value_text(ENGLISH), source.worst.nominal) == ("1.80 %", 20)


def test_the_statement_says_all_that_qualifies_it():
    words = statement(EXAMPLE)
    assert "fit for its purpose from 10 to 40000 mg/L" in words
    assert "not assessed for: 20 mg/L; 500 mg/L; 1500 mg/L; 40000 mg/L" in words
    assert "left out of the range: 7 mg/L" in words
    assert "without the support of Grubbs' test: 1" in words
    assert "built-in example" in words
    assert "built-in example" not in statement(sound())


def test_the_example_keeps_its_budget_and_survives_json():
    assert evaluate(EXAMPLE).budgets == evaluate(library.example("tss-relative")).budgets
    assert msgspec.json.decode(msgspec.json.encode(EXAMPLE), type=Document) == EXAMPLE


@pytest.mark.parametrize(
    ("rule", "limits"), [("three-lod", (4, 12)), ("s-only", (3, 10)), ("mean-plus", (4, 11))]
)
def test_detection_rules(rule, limits):
    assessment = assess(changed(sound(), "criteria", "detection", rule))
    assert (assessment.lod, assessment.loq) == pytest.approx(limits)


@pytest.mark.parametrize("blanks", [(0.0, 0.0, 0.0), (0.2, 0.2), (-9.0, -9.1, -9.2)])
def test_blanks_that_give_no_lod_say_so(blanks):
    assessment = assess(changed(sound(), "series", 0, results("blank", "", *blanks)))
    assert (assessment.lod, assessment.loq, assessment.passes) == (None, None, False)
    assert [problem.address for problem in assessment.problems] == [("study", "series", 0)]


def test_a_failing_top_level_shortens_the_range():
    assessment = assess(changed(sound(), "series", 5, "s", 200.0))
    assert (assessment.working_range, assessment.passes) == ((10, 500), True)


def test_the_range_never_spans_a_failing_level():
    document = changed(sound(), "series", 4, "mean", 400.0)
    assert (assess(document).working_range, assess(document).passes) == ((10, 100), False)
    assert "does not meet the criteria" in statement(document)


def test_one_failing_analyst_leaves_the_loq_unconfirmed():
    document = sound()
    second = results("loq", 10.0, 7.0, 7.5, analyst="B")
    assessment = assess(changed(document, "series", (*document.study.series, second)))
    assert (assessment.confirmed_loq, assessment.working_range, assessment.passes) == (None, None, False)


@pytest.mark.parametrize("gone", [(0,), (1,), (3,), (2, 3, 4, 5)])
def test_a_part_without_data_is_not_passed(gone):
    series = tuple(item for index, item in enumerate(sound().study.series) if index not in gone)
    document = changed(sound(), "series", series)
    assert not assess(document).passes
    assert "not complete" in statement(document)


def test_a_waiver_excuses_missing_data_but_not_failing_data():
    waived = changed(sound(), "waived", ("selectivity",))
    assert not assess(changed(sound(), "spikes", ())).passes
    assert assess(changed(waived, "spikes", ())).passes
    assert "not to apply: Selectivity" in statement(changed(waived, "spikes", ()))
    assert not assess(changed(waived, "spikes", 0, "spiked", 20.0)).passes


def test_an_empty_study_passes_nothing():
    assessment = assess(with_study(library.empty_document("conductivity"), "kappa"))
    assert (assessment.passes, assessment.lod, assessment.problems, assessment.lines) == (False, None, (), [])


def test_a_high_blank_fails_its_analyst():
    document = changed(sound(), "criteria", "blank", 1.5)
    assert shown(document, "capability", "Highest blank") == [("2 mg/L", "fail")]
    assert not assess(document).passes


def test_a_figure_on_its_limit_is_judged_without_float_noise():
    document = with_series(sound(), typed("loq", 0.1, 0.11, 0.001), typed("level", 0.3, 0.33, 0.001))
    assert [verdict for _, verdict in shown(document, "loq")] == ["pass"] * 3
    assert shown(document, "trueness") == [("10.0 %", "fail")]  # It must be under 10 %.


def test_a_figure_is_never_rounded_to_look_like_a_pass():
    assert shown(with_series(sound(), typed("loq", 100.0, 110.004, 1.0)), "loq")[0] == ("110.004 %", "fail")


def test_a_level_takes_the_limits_of_the_first_row_that_reaches_it():
    rows = (PrecisionLimit(600.0, 3.0, 9.0), PrecisionLimit(100.0, 8.0, 9.0))
    lines = assess(changed(sound(), "criteria", "precision", rows)).part("repeatability").lines
    assert [line.criterion.high.value for line in lines] == [8, 8, 3, 3]


def test_the_factor_chooses_the_groups():
    assert shown(sound(), "intermediate", "Intermediate s_I") == [(f"{math.sqrt(4 + 20 / 3):.4g} mg/L", "")]
    assert assess(changed(sound(), "criteria", "factor", "analyst")).part("intermediate").verdict == "open"


@pytest.mark.parametrize(
    ("address", "entry"),
    [
        (("series", 2, "replicates", 1, "value"), "1O0"),
        (("series", 2, "nominal"), ""),
        (("series", 5, "nominal"), -1.0),
        (("series", 4, "n"), 2.5),
        (("series", 4, "s"), -1.0),
        (("series", 1, "replicates"), (Replicate(10.0),)),
        (("spikes", 0, "added"), 0.0),
        (("criteria", "blank"), ""),
        (("criteria", "alpha"), 5.0),
        (("criteria", "spike_high"), 80.0),
        (("criteria", "precision"), ()),
        (("criteria", "precision", 0, "intermediate"), "x"),
        (("measurand",), "Fe.X"),
    ],
)
def test_a_bad_entry_is_a_problem_at_its_address(address, entry):
    assessment = assess(changed(sound(), *address, entry))
    assert [problem.address for problem in assessment.problems] == [("study", *address)]
    assert (assessment.passes, assessment.working_range, fitness(assessment).verdict) == (False, None, "open")


NUMBERS = [address for address, part in walk(EXAMPLE.study) if isinstance(part, Example)]
ODD = st.sampled_from(["", "x", 0.0, -1.0, 1e30, 1e31, 1e-300, 5e-324, 10.0])


@settings(max_examples=80)
@given(st.dictionaries(st.sampled_from(NUMBERS[-35:] + NUMBERS[:4]), ODD, min_size=1, max_size=4))
def test_no_entry_raises_or_passes_with_a_problem(entries):
    document = EXAMPLE
    for address, entry in entries.items():
        document = changed(document, *address, entry)
    assessment = assess(document)
    assert not (assessment.problems and assessment.passes)
    assert all(ENGLISH.say(explain_in_study(document, problem)) for problem in assessment.problems)
    assert all(line.value_text(ENGLISH) for line in assessment.lines)
    assert statement(document)


@pytest.mark.parametrize(
    ("example", "readings"),
    [
        ("tss", {"m_filter": 0.11, "m_residue": 0.13, "V_sample": 50.0}),
        ("alkalinity", {"V_titre": 3.0, "V_sample": 50.0}),
        ("nitrite", {"absorbance": 0.1, "dilution": 5.0}),
        ("conductivity", {"reading": 147.0}),
        ("icp", {"signal": 9e4, "m_sample": 18.0}),
        ("icp", {"C0": 2.0, "m_sample": 18.0}),
        ("icp-published", {"signal": 9e4, "m_sample": 18.0}),
    ],
)
def test_raw_readings_give_what_the_form_gives(example, readings):
    document = form = library.example(example)
    for symbol, value in readings.items():
        form = set_value(form, symbol if symbol in form else f"Al.{symbol}", value)
    (item,) = assess(with_series(document, raw("level", 1.0, readings, readings))).series
    assert item.summary.mean == pytest.approx(evaluate(form).budgets[0].value, rel=1e-12)


def test_raw_readings_need_no_sources_and_borrow_nothing_from_the_sample():
    assert assess(replace(library.empty_document("tss"), study=EXAMPLE.study)).passes
    address = ("series", 1, "replicates", 2, "readings", "V_sample")
    document = changed(EXAMPLE, *address, "")
    (problem,) = assess(document).problems
    assert (
        ENGLISH.say(explain_in_study(document, problem))
        == "7 mg/L › Replicate 3 › Sample volume: Enter a value."
    )


def test_raw_readings_say_what_the_form_lacks():
    document = with_series(library.empty_document("nitrite"), raw("level", 1.0, *[{"absorbance": 0.1}] * 2))
    (problem,) = assess(document).problems
    assert "three standards" in ENGLISH.say(problem.reason)


def test_a_study_stays_on_the_basis_of_its_controls():
    document = with_series(
        library.example("nitrite"), raw("level", 0.1, {"absorbance": 0.09}, {"absorbance": 0.1})
    )
    # As text, since a line that is not assessed holds NaN, which equals nothing.
    assert repr(assess(set_reported_basis(document, "N")).lines) == repr(assess(document).lines)


def test_a_study_names_its_element():
    document = replace(library.example("icp"), study=Study(measurand="Si.X", series=sound().study.series))
    assert statement(document).startswith("Si:")
    assert [problem.address for problem in assess(remove_analyte(document, "Si")).problems] == [
        ("study", "measurand")
    ]


def test_results_taken_from_raw_readings_keep_their_values_and_marks():
    document = set_form(EXAMPLE, 0, "results")
    assert document.study.series[0].replicates[9].value == Example(2.0)
    assert assess(put(document, ("quantities", "m_residue", "correction"), 0.5)).lod == pytest.approx(
        assess(EXAMPLE).lod
    )


def test_the_review_flags_the_exclusion_of_the_example():
    (finding,) = study_findings(EXAMPLE)
    assert (finding.code, finding.address) == ("unsupported-exclusion", ("study", *TENTH_BLANK))
    assert "G = 1.91, critical value 2.29" in ENGLISH.say(finding.message)
    assert study_findings(finding.remedy.apply(EXAMPLE)) == []


def test_an_outlier_is_flagged_but_only_the_user_excludes_it():
    document = with_series(sound(), results("level", 10.0, 10.0, 10.1, "", 9.9, 10.0, 10.1, 9.9, 13.0))
    (finding,) = study_findings(document)
    assert (finding.code, finding.address) == ("outlier", ("study", "series", 0, "replicates", 7))
    assert assess(document).series[0].summary.n == 7
    excluded = changed(document, "series", 0, "replicates", 7, "exclusion", "air bubble")
    assert (study_findings(excluded), assess(excluded).series[0].summary.n) == ([], 6)


def test_a_lost_replicate_can_be_excluded():
    document = changed(sound(), "series", 2, "replicates", 0, Replicate("spilled", exclusion="flask broke"))
    assert (assess(document).passes, study_findings(document)) == (True, [])


def test_a_typing_slip_elsewhere_does_not_fail_the_loq():
    assert assess(changed(EXAMPLE, "series", 5, "s", "x")).part("loq").verdict == "open"
