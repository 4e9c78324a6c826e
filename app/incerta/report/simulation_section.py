"""Monte Carlo on paper."""

from incerta.core.budget import Budget, Evaluation
from incerta.core.monte_carlo import plan_simulation, simulate
from incerta.core.monte_carlo_words import explanation, figure_lines, headline, settings_line
from incerta.core.text import InputError, Locale
from incerta.plots.histogram import HistogramPlot
from incerta.report.blocks import Beside, Block, Chart, Fields, Heading, Paragraph


def simulation_blocks(evaluation: Evaluation, budget: Budget, locale: Locale) -> list[Block]:
    """Follows the detail of the sources, once for each budget. It is called off the GUI thread."""
    heading = Heading(locale.tr("Check by Monte Carlo (JCGM 101)"))
    try:
        simulated = simulate(plan_simulation(evaluation, budget))
    except InputError as error:
        return [heading, Paragraph(locale.say(error.message))]
    words: list[Block] = [
        Paragraph(headline(simulated, locale), "strong"),
        Paragraph(explanation(simulated, budget.unit, locale)),
        Fields(figure_lines(simulated, budget.unit, locale), across=1),
        Paragraph(settings_line(simulated, locale), "note"),
    ]
    if not simulated.histogram.edges:
        return [heading, *words]
    return [heading, Beside(words, [Chart(HistogramPlot(simulated, budget.name, budget.unit), 150)])]
