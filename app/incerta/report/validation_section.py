"""The validation study on paper."""

from incerta.core.budget import Evaluation
from incerta.core.text import Locale
from incerta.report.blocks import Block


def validation_blocks(evaluation: Evaluation, locale: Locale) -> list[Block]:
    """Comes last in the budget's report. Empty where the document has no study."""
    return []
