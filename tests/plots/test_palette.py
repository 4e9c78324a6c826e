from itertools import combinations

import numpy as np
import pytest

from incerta import library
from incerta.core.edits import add_analyte, remove_analyte
from incerta.plots.palette import COLOURS, colour_of, ink_on, luminance
from incerta.plots.theme import DARK, LIGHT, PAPER
from tests.plots.cases import DOCUMENTS, case

# Machado, Oliveira and Fernandes (2009), at full severity.
VISIONS = {
    "normal": np.eye(3),
    "protan": [[0.1523, 1.0526, -0.2049], [0.1145, 0.7863, 0.0992], [-0.0039, -0.0481, 1.0520]],
    "deutan": [[0.3673, 0.8606, -0.2280], [0.2801, 0.6725, 0.0474], [-0.0118, 0.0429, 0.9689]],
    "tritan": [[1.2555, -0.0767, -0.1788], [-0.0784, 0.9308, 0.1476], [0.0047, 0.6914, 0.3039]],
}
TO_CONES = np.array([[0.4122, 0.5363, 0.0514], [0.2119, 0.6807, 0.1074], [0.0883, 0.2817, 0.6300]])
TO_OKLAB = np.array([[0.2105, 0.7936, -0.0041], [1.9780, -2.4286, 0.4506], [0.0259, 0.7828, -0.8087]])
JUST_NOTICEABLE = 0.02


def seen(colour, vision):
    light = [luminance("#" + 3 * colour[start : start + 2]) for start in (1, 3, 5)]
    return TO_OKLAB @ np.cbrt(TO_CONES @ np.clip(np.dot(vision, light), 0, 1))


def contrast(one, other):
    darker, lighter = sorted((luminance(one), luminance(other)))
    return (lighter + 0.05) / (darker + 0.05)


@pytest.mark.parametrize("vision", VISIONS)
def test_colours_stay_apart_for_colour_blind_readers(vision):
    colours = [seen(colour, VISIONS[vision]) for colour in COLOURS]
    assert min(np.linalg.norm(one - other) for one, other in combinations(colours, 2)) > 3 * JUST_NOTICEABLE


@pytest.mark.parametrize("theme", [LIGHT, DARK, PAPER])
def test_colours_and_text_show_on_the_background(theme):
    assert min(contrast(colour, theme.background) for colour in COLOURS) > 2
    inks = (theme.ink, theme.muted, theme.accent, theme.highlight, theme.good, theme.bad)
    assert min(contrast(ink, theme.background) for ink in inks) >= 4.5


def test_text_shows_on_a_slice():
    assert min(contrast(colour, ink_on(colour)) for colour in COLOURS) >= 4.5


@pytest.mark.parametrize("name", DOCUMENTS)
def test_each_row_has_a_colour_of_its_own(name):
    document, budget = case(name)
    assert len({colour_of(document, row.symbol) for row in budget.rows}) == len(budget.rows)


def test_colours_survive_adding_and_removing_elements():
    before = library.example("icp")
    after = add_analyte(remove_analyte(before, "Al"), "Ni")
    kept = [quantity.symbol for quantity in after.quantities if quantity.symbol in before]
    assert [colour_of(after, symbol) for symbol in kept] == [colour_of(before, symbol) for symbol in kept]


def test_a_dilution_chain_has_the_colour_of_its_line():
    document = library.example("icp")
    assert colour_of(document, "Al.pipette1") == colour_of(document, "Al.C0")
