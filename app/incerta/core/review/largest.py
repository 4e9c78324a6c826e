"""The one line of advice that every budget gets, sound or not."""

from decimal import Decimal

from incerta.core.budget import Budget, Evaluation
from incerta.core.coverage import combine, student_k
from incerta.core.rounding import round_result
from incerta.core.text import Text


def largest_source(evaluation: Evaluation, budget: Budget) -> Text | None:
    """Where effort pays most: the largest source, and what U would be if it were halved."""
    if budget.u == 0:
        return None
    row, largest = max(budget.effects, key=lambda pair: pair[1].share)
    u, dof = combine(
        [(effect.contribution / (2 if effect is largest else 1), effect.dof) for _, effect in budget.effects]
    )
    k = budget.k if budget.probability is None else student_k(budget.probability, dof)
    halved = round_result(budget.value, float(k * u), evaluation.document.rounding)
    return Text(
        "Largest source: {source} ({share} %). If it were halved, U would be {halved}{unit} instead of {U}.",
        source=Text("{whole} › {part}", whole=row.name, part=largest.source.title),
        share=round(largest.share),
        halved=Decimal(halved.U),
        unit=f" {budget.unit}".rstrip(),
        U=Decimal(budget.rounded.U),
    )
