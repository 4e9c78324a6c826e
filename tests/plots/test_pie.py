import numpy as np
import pytest

from incerta import library
from incerta.core.text import ENGLISH, LANGUAGES
from incerta.plots.palette import colour_of
from incerta.plots.pie import Pie
from incerta.plots.render import to_picture
from incerta.plots.theme import LIGHT
from tests.plots.cases import DOCUMENTS, case
from tests.plots.legibility import sketch_faults, words_in

LAPTOP = (270, 220)


def slices(name, **options):
    return [
        (piece.part.name, round(piece.part.share, 1))
        for piece in Pie(*case(name)).slices(ENGLISH, LIGHT, **options)
    ]


@pytest.mark.parametrize("language", LANGUAGES)
@pytest.mark.parametrize("name", DOCUMENTS)
def test_no_label_meets_another_a_slice_or_the_edge(name, language):
    for size in (LAPTOP, (160, 120), (220, 420), (330, 160), (420, 170), (450, 400), (900, 300)):
        assert sketch_faults(Pie(*case(name)), size, library.locale(language)) == [], size


@pytest.mark.parametrize("name", [name for name in DOCUMENTS if name != "zero u"])
@pytest.mark.parametrize("most", [3, 8])
def test_slices_make_a_whole(name, most):
    pieces = Pie(*case(name)).slices(ENGLISH, LIGHT, most)
    assert sum(piece.part.share for piece in pieces) == pytest.approx(100)
    assert len(pieces) <= most


def test_tiny_shares_are_grouped():
    assert [share for _, share in slices("alkalinity")] == [95.5, 2.0, 1.2, 1.3]
    assert slices("alkalinity")[-1][0] == "Others (7)"


def test_one_tiny_share_keeps_its_name():
    assert slices("tss")[-1] == ("Sample volume", 0.1)


def test_a_quantity_that_would_fill_the_pie_is_split_into_its_sources():
    assert slices("icp") == [("Line fit", 68.4), ("Standards", 31.6), ("Others (2)", 0.0)]
    assert slices("tss-relative")[0] == ("Analyst", 95.3)


def test_a_zero_uncertainty_is_said_in_words():
    assert "The uncertainty is zero." in words_in(Pie(*case("zero u")), LAPTOP, ENGLISH)


def test_the_painted_areas_are_the_shares_in_the_quantities_colours():
    document, budget = case("nitrite")
    picture = to_picture(Pie(document, budget), (900, 1000), ENGLISH, LIGHT)
    pixels = np.frombuffer(picture.pixels, ">u4")
    areas = [np.sum(pixels == int(colour_of(document, row.symbol)[1:] + "ff", 16)) for row in budget.rows]
    assert 100 * np.array(areas) / sum(areas) == pytest.approx([row.share for row in budget.rows], abs=0.3)
