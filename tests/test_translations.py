"""Every text of the program has its Spanish, and every Spanish text is in use."""

import ast
import string
import tomllib
from collections import defaultdict
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]


def is_translated_call(node):
    if not isinstance(node, ast.Call):
        return False
    return getattr(node.func, "id", None) in ("Text", "tr") or getattr(node.func, "attr", None) == "tr"


@pytest.fixture(scope="module")
def calls():
    return [
        (f"{path.relative_to(ROOT)}:{node.lineno}", node)
        for path in sorted((ROOT / "app").rglob("*.py"))
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if is_translated_call(node)
    ]


@pytest.fixture(scope="module")
def templates(calls):
    return {call.args[0].value: place for place, call in calls if isinstance(call.args[0], ast.Constant)}


@pytest.fixture(scope="module")
def spanish():
    found = defaultdict(dict)
    for path in (ROOT / "resources" / "translations" / "es").glob("*.toml"):
        for english, text in tomllib.loads(path.read_text(encoding="utf-8")).items():
            found[english][path.name] = text
    return found


def placeholders(template):
    return {name for _, name, _, _ in string.Formatter().parse(template) if name}


def test_templates_are_literals(calls):
    assert [place for place, call in calls if not isinstance(call.args[0], ast.Constant)] == []


def test_calls_fill_every_placeholder(calls):
    unfilled = [
        place
        for place, call in calls
        if isinstance(call.args[0], ast.Constant)
        and None not in (given := {keyword.arg for keyword in call.keywords})
        and placeholders(call.args[0].value) != given
    ]
    assert unfilled == []


def test_no_text_lacks_a_translation(templates, spanish):
    assert [f"{place} {text}" for text, place in templates.items() if text not in spanish] == []


def test_no_translation_is_unused(templates, spanish):
    assert [f"{list(files)} {text}" for text, files in spanish.items() if text not in templates] == []


def test_a_text_has_one_translation(spanish):
    assert {text: files for text, files in spanish.items() if len(set(files.values())) > 1} == {}


def test_translations_keep_their_placeholders(spanish):
    changed = [
        text
        for english, files in spanish.items()
        for text in files.values()
        if placeholders(text) != placeholders(english)
    ]
    assert changed == []
