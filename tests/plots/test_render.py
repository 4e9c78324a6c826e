import io
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from xml.etree import ElementTree

import pytest
from PIL import Image

from incerta import library
from incerta.core.text import ENGLISH
from incerta.plots.canvas import LocalTicks
from incerta.plots.diagram import Diagram
from incerta.plots.plot import Plot
from incerta.plots.render import to_picture, to_png, to_svg
from incerta.plots.theme import DARK, LIGHT
from tests.plots.cases import ODD_NAMES, case
from tests.plots.legibility import axes_texts


@dataclass(frozen=True)
class Dot(Plot):
    caption: str = ""

    def draw(self, canvas):
        axes = canvas.axes()
        axes.plot([0.25], [-1.5], "s", color="#ff0000")
        axes.set_xlabel(canvas.say(self.caption, canvas.width / 2))
        canvas.add_point_spot(axes, 0.25, -1.5, "the dot")


@pytest.mark.parametrize(
    ("values", "labels"),
    [
        ([0, 0.1 + 0.2, 0.25], ["0,00", "0,30", "0,25"]),
        ([-1.5, -1e-17, 1.5], ["−1,5", "0,0", "1,5"]),
        ([0, 2e6], ["0", "2000000"]),
        ([43.52321, 43.52322], ["43,52321", "43,52322"]),
        ([1e-24, 2.5e-8], ["0", "2,5e−8"]),
        ([0, 2.5e11], ["0", "2,5e11"]),
        ([], []),
    ],
)
def test_ticks_have_the_decimal_mark_and_like_decimals(values, labels):
    assert LocalTicks(library.locale("es")).format_ticks(values) == labels


def test_axes_use_the_decimal_mark():
    _, texts = axes_texts(Dot(), (400, 300), library.locale("en", ","))
    assert texts
    assert all("," in text for text, _ in texts)


@pytest.mark.parametrize("caption", [*ODD_NAMES, "NO₂⁻ ν µ μ √ ± ≤ ∞ ›"])
def test_any_text_is_drawn_without_a_warning(caption):
    assert ElementTree.fromstring(to_svg(Dot(caption), (400, 300), ENGLISH)).tag.endswith("svg")


def test_odd_names_make_a_valid_svg_of_the_size_asked_for():
    svg = ElementTree.fromstring(to_svg(Diagram(*case("odd names")), (880, 250), ENGLISH))
    assert float(svg.get("width").removesuffix("pt")) == pytest.approx(880 * 72 / 96)


@pytest.mark.parametrize("size", [(401, 299), (150, 100)])
def test_a_png_has_the_size_asked_for(size):
    image = Image.open(io.BytesIO(to_png(Dot(), size, ENGLISH, scale=3)))
    assert image.size == (3 * size[0], 3 * size[1])


@pytest.mark.parametrize(("size", "scale"), [((400, 300), 1), ((401, 299), 1.25), ((150, 100), 2)])
def test_a_spot_lies_on_its_point(size, scale):
    picture = to_picture(Dot(), size, ENGLISH, LIGHT, scale)
    (left, top), _, (right, bottom), _ = picture.spots[0].outline
    middle = round(picture.scale * (left + right) / 2), round(picture.scale * (top + bottom) / 2)
    assert Image.frombytes("RGBA", (picture.width, picture.height), picture.pixels).getpixel(middle) == (
        255,
        0,
        0,
        255,
    )


def test_threads_do_not_mix_their_themes():
    def draw(theme):
        return to_png(Dot("x"), (400, 300), ENGLISH, theme, 1)

    with ThreadPoolExecutor(2) as threads:
        assert list(threads.map(draw, [LIGHT, DARK] * 3)) == [draw(LIGHT), draw(DARK)] * 3
