import pytest
from PySide6.QtWidgets import QWidget

from incerta import library
from incerta.core.engine import evaluate
from incerta.core.limits import Limits
from incerta.core.record import put
from incerta.core.text import ENGLISH
from incerta.gui.budget.conformity_badge import ConformityBadge
from incerta.gui.budget.conformity_picture import PICTURE_SIZE, verdict_colour
from incerta.gui.widgets.view import column


@pytest.fixture
def badge(qtbot):
    holder, badge = QWidget(), ConformityBadge(ENGLISH)
    qtbot.addWidget(holder)
    column(holder, badge)
    holder.show()
    yield badge


def budget(**limits):
    return evaluate(put(library.example("tss"), ("measurands", "TSS", "limits"), Limits(**limits))).budgets[0]


@pytest.mark.parametrize("without", [None, budget(), budget(upper="x")])
def test_it_shows_only_with_a_verdict(badge, without):
    badge.show_budget(budget(upper=110.0))
    assert badge.isVisible()
    assert badge.accessibleName() == "Conforms · probability of conformity 98.2 % · ≤ 110 mg/L"
    assert badge.sizeHint().height() <= 28
    badge.show_budget(without)
    assert not badge.isVisible()


@pytest.mark.parametrize(
    "limits", [{"upper": 110.0}, {"lower": 120.0}, {"upper": 100.0, "rule": "guard-band"}]
)
def test_the_result_is_painted_in_its_verdicts_colour(badge, limits):
    badge.show_budget(budget(**limits))
    badge.resize(badge.sizeHint())
    across = PICTURE_SIZE.width() * badge.judged.place(badge.judged.value)
    colour = badge.grab().toImage().pixelColor(int(across), badge.height() // 2)
    assert colour.name() == verdict_colour(badge.judged.verdict)


def test_the_source_of_a_limit_stays_text(badge):
    badge.show_budget(budget(upper=110.0, source="<b>Permit"))
    assert "&lt;b&gt;Permit" in badge.toolTip()
