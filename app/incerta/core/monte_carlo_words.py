"""A simulation in words: the same figures and verdict for the window, the paper and the command line."""

import math

from incerta.core.monte_carlo import Interval, Simulated
from incerta.core.text import Locale

#: The reported interval falls short where it holds this many points less than it claims.
_SHORTFALL = 2.5


def show_trials(trials: int) -> str:
    """Grouped with spaces, which neither decimal mark can be mistaken for."""
    return f"{trials:,}".replace(",", "\N{NO-BREAK SPACE}")


def figure_lines(simulated: Simulated, unit: str, locale: Locale) -> list[tuple[str, str]]:
    """Each figure with its name."""
    plan = simulated.plan
    spread = min(filter(None, (plan.u, simulated.symmetric.high - simulated.symmetric.low)), default=0.0)

    def number(value: float) -> str:
        if not spread:
            return locale.number(value)
        return locale.fixed(value, max(0, 2 - math.floor(math.log10(spread))))

    def amount(value: float) -> str:
        return f"{number(value)} {unit}".strip()

    def interval(ends: Interval) -> str:
        return locale.tr("{low} to {high}", low=number(ends.low), high=amount(ends.high))

    return [
        (locale.tr("Median"), amount(simulated.median))
        if simulated.mean is None
        else (locale.tr("Mean"), amount(simulated.mean)),
        (
            locale.tr("Standard deviation"),
            locale.tr("none: a source has ν ≤ 2") if simulated.u is None else amount(simulated.u),
        ),
        (locale.tr("Symmetric 95 % interval"), interval(simulated.symmetric)),
        (locale.tr("Shortest 95 % interval"), interval(simulated.shortest)),
        (locale.tr("GUM 95 % interval"), interval(simulated.gum)),
        (locale.tr("Trials within ± U, unrounded"), locale.percent(simulated.covered)),
    ]


def settings_line(simulated: Simulated, locale: Locale) -> str:
    plan = simulated.plan
    return locale.tr("{trials} trials, seed {seed}", trials=show_trials(plan.trials), seed=plan.seed)


def falls_short(simulated: Simulated) -> bool:
    """Whether the reported value ± U, with the budget's own k, holds clearly fewer trials than it should."""
    return simulated.covered < simulated.plan.claimed - _SHORTFALL


def headline(simulated: Simulated, locale: Locale) -> str:
    if simulated.agrees:
        return locale.tr("The GUM interval agrees with Monte Carlo.")
    return locale.tr("The GUM interval does not agree with Monte Carlo.")


def explanation(simulated: Simulated, unit: str, locale: Locale) -> str:
    """Why the verdict is what it is, and what to do about it."""
    difference, tolerance, noise = (
        f"{locale.number(figure, 2)} {unit}".strip()
        for figure in (simulated.difference, simulated.tolerance, simulated.noise)
    )
    sentences = [
        locale.tr(
            "Their ends differ by up to {difference}; the tolerance is {tolerance} (JCGM 101, clause 8).",
            difference=difference,
            tolerance=tolerance,
        )
    ]
    if simulated.agrees and simulated.difference > simulated.tolerance:
        sentences.append(
            locale.tr(
                "The excess is within the simulation's own noise, {noise}: more trials lessen it.",
                noise=noise,
            )
        )
    if falls_short(simulated):
        gum, trials = simulated.gum, simulated.symmetric
        advice = (
            locale.tr("Use Student's t for k, or report the Monte Carlo interval.")
            if simulated.agrees or (gum.low <= trials.low and trials.high <= gum.high)
            else locale.tr("Report the Monte Carlo interval instead.")
        )
        covered = locale.percent(simulated.covered, 0)
        sentences += [
            locale.tr("Before rounding, ± U holds only {covered} of the trials.", covered=covered),
            advice,
        ]
    elif not simulated.agrees:
        sentences.append(
            locale.tr(
                "Before rounding, ± U still holds {covered} of the trials. "
                "Where the exact ends matter, use the Monte Carlo interval.",
                covered=locale.percent(simulated.covered),
            )
        )
    return " ".join(sentences)
