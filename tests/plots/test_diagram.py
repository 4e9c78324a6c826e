import pytest

from incerta import library
from incerta.core.edits import set_value
from incerta.core.engine import evaluate
from incerta.core.record import get
from incerta.core.text import ENGLISH, LANGUAGES
from incerta.plots.diagram import Diagram
from incerta.plots.render import to_picture, to_png
from incerta.plots.theme import LIGHT
from tests.plots.cases import DOCUMENTS, case
from tests.plots.legibility import sketch_faults, sketch_of, words_in

LAPTOP = (880, 250)
SIZES = (LAPTOP, (400, 150), (680, 240), (760, 520), (1450, 440))
SPANISH = library.locale("es")


@pytest.mark.parametrize("language", LANGUAGES)
@pytest.mark.parametrize("name", DOCUMENTS)
def test_no_label_meets_another_a_line_or_the_edge(name, language):
    locale = library.locale(language)
    for size in SIZES:
        assert sketch_faults(Diagram(*case(name)), size, locale) == [], size
    assert sketch_faults(Diagram(*case(name), shares=False), LAPTOP, locale) == []


@pytest.mark.parametrize("language", LANGUAGES)
@pytest.mark.parametrize("name", [*(info.name for info in library.examples()), "Al + Si"])
def test_a_laptop_shows_every_name_in_full_and_legibly(name, language):
    locale, (document, budget) = library.locale(language), case(name)
    labels = sketch_of(Diagram(document, budget), LAPTOP, locale).labels
    expected = [
        locale.say(budget.name),
        budget.unit,
        *(locale.say(row.name) for row in budget.rows),
        *(locale.percent(row.share) for row in budget.rows if row.effects),
        *(locale.say(effect.source.title) for _, effect in budget.effects),
    ]
    assert sorted(label.text for label in labels) == sorted(expected)
    assert min(label.size for label in labels) >= 10


def test_a_narrow_diagram_shrinks_its_text_before_it_cuts_names():
    assert "…" not in "".join(words_in(Diagram(*case("alkalinity")), (680, 240), SPANISH))


def test_text_grows_with_the_room():
    small, large = (sketch_of(Diagram(*case("alkalinity")), size, SPANISH) for size in (LAPTOP, (1450, 440)))
    assert large.labels[0].size > 1.25 * small.labels[0].size


def test_the_smallest_of_too_many_sources_share_one_twig():
    words = words_in(Diagram(*case("fifteen sources")), LAPTOP, ENGLISH)
    (more,) = (word for word in words if word.endswith(" more"))
    picture = to_picture(Diagram(*case("fifteen sources")), LAPTOP, ENGLISH, LIGHT)
    shown = [spot for spot in picture.spots if spot.target[:3] == ("quantities", "V_sample", "sources")]
    assert len(shown) + int(more.split()[0]) == 18
    assert "Fuente 15" in words
    assert "Fuente 1" not in words


def test_names_that_differ_only_at_their_ends_stay_apart():
    words = words_in(Diagram(*case("long names everywhere")), (1450, 440), SPANISH)
    assert len({word[-1] for word in words if word.startswith("Cert") and "…" in word}) == 6


def test_users_text_stays_text():
    words = words_in(Diagram(*case("odd names")), LAPTOP, ENGLISH)
    assert {"$a$ $\\frac{$", "<b>x</b> & y", "two lines and a tab", "� �"} <= set(words)


@pytest.mark.parametrize("name", ["alkalinity", "fifteen sources"])
def test_without_shares_the_picture_does_not_depend_on_the_numbers(name):
    documents = DOCUMENTS[name], set_value(DOCUMENTS[name], "V_sample", 5.0)

    def pictures(shares):
        plots = (Diagram(document, evaluate(document).budgets[0], shares) for document in documents)
        return {to_png(plot, LAPTOP, ENGLISH, scale=1) for plot in plots}

    assert (len(pictures(False)), len(pictures(True))) == (1, 2)


@pytest.mark.parametrize("name", ["alkalinity", "tss-relative", "Al + Si"])
def test_each_label_leads_to_the_field_that_it_names(name):
    document, budget = case(name)
    spots = to_picture(Diagram(document, budget), LAPTOP, SPANISH, LIGHT).spots
    rows = {row.quantity.address: row for row in budget.rows}
    for label in sketch_of(Diagram(document, budget), LAPTOP, SPANISH).labels[
        :-2
    ]:  # The last two are the head.
        point = label.left + 3, label.baseline - 3
        address = next(spot.target for spot in reversed(spots) if spot.contains(point))
        if address in rows:
            assert label.text in (SPANISH.say(rows[address].name), SPANISH.percent(rows[address].share))
        else:
            assert label.text == SPANISH.say(get(document, address).title)
