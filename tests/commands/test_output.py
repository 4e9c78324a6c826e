import json

import pytest

from incerta import library
from incerta.cli import main
from incerta.commands.output import evaluation_json, print_evaluation
from incerta.core.document import Measurand
from incerta.core.engine import evaluate
from incerta.core.limits import Limits, Scope
from incerta.core.record import replace
from incerta.core.text import ENGLISH


@pytest.fixture
def calc(capsys):
    def run(*words):
        assert main(["calc", *words, "--json"]) == 0
        return json.loads(capsys.readouterr().out)

    return run


def test_findings_never_block(calc):
    content = calc("example:nitrite", "--set", "absorbance=0,9")
    (budget,) = content["budgets"]
    assert budget["findings"][0]["code"] == "extrapolation"
    assert "Dilute it" in budget["findings"][0]["message"]
    assert not {"monte_carlo", "conformity", "validation"} & {*budget, *content}


def test_monte_carlo(calc):
    simulated = calc("example:tss-replicates", "--monte-carlo")["budgets"][0]["monte_carlo"]
    assert (simulated["trials"], simulated["agrees"]) == (1_000_000, True)
    assert (simulated["low"], simulated["high"]) == pytest.approx((168.71, 177.96), abs=0.03)


def test_a_saved_budget_gives_the_same_simulation_again(calc, tmp_path):
    path = str(tmp_path / "tss.xlsx")
    first = calc("example:tss", "--trials", "50000", "--seed", "7", "-o", path)["budgets"][0]["monte_carlo"]
    assert (first["trials"], first["seed"], first["u"]) == (50_000, 7, None)
    assert calc(path, "--monte-carlo")["budgets"][0]["monte_carlo"] == first


@pytest.mark.parametrize("option", ["--trials=3", "--trials=many", "--seed=-1", f"--seed={10**30}"])
def test_bad_settings_are_one_line_and_save_nothing(option, tmp_path, capsys):
    assert main(["calc", "example:tss", option, "-o", str(tmp_path / "tss.xlsx")]) == 2
    assert len(capsys.readouterr().err.splitlines()) == 1
    assert list(tmp_path.iterdir()) == []


def test_validation(calc):
    study = calc("example:tss-validation")["validation"]
    assert (round(study["lod"], 1), round(study["loq"], 1), study["passes"]) == (2.3, 6.8, True)


def test_conformity_and_loq(capsys):
    measurand = Measurand("TSS", Limits(upper=200.0, source="Permit 12"), Scope(loq=100.0))
    evaluation = evaluate(replace(library.example("tss"), measurands=(measurand,)))
    (budget,) = evaluation_json(evaluation, library.locale("es"))["budgets"]
    assert (budget["reported"], budget["conformity"]["verdict"], budget["conformity"]["lower"]) == (
        "< LOQ",
        "pass",
        None,
    )
    print_evaluation(evaluation, ENGLISH)
    printed = capsys.readouterr().out
    assert all(words in printed for words in ("TSS < LOQ (100 mg/L)", "Conforms", "Permit 12", "[below-loq]"))


def test_the_text_has_every_part(capsys):
    assert main(["calc", "example:tss-validation", "--trials", "20000"]) == 0
    printed = capsys.readouterr().out
    parts = ("Largest source", "[unsupported-exclusion]", "Shortest 95 % interval", "fit for its purpose")
    assert all(words in printed for words in parts)
