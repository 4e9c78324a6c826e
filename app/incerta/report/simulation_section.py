"""Monte Carlo on paper."""

from incerta.core.budget import Budget, Evaluation
from incerta.core.text import Locale
from incerta.report.blocks import Block


def simulation_blocks(evaluation: Evaluation, budget: Budget, locale: Locale) -> list[Block]:
    """Follows the detail of the sources, once for each budget. It is called off the GUI thread."""
    return []
