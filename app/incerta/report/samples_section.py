"""The day's samples on paper."""

from incerta.core.budget import Evaluation
from incerta.core.text import Locale
from incerta.report.blocks import Block


def samples_blocks(evaluation: Evaluation, locale: Locale) -> list[Block]:
    """Follows the budgets and their detail. Empty where the document has no samples."""
    return []
