"""Every source with its basis: the figures as its paper states them, its formula, and its series."""

from collections.abc import Iterator, Mapping, Sequence

from incerta.core.budget import Evaluation
from incerta.core.checks import Checker
from incerta.core.document import Document, Quantity
from incerta.core.entries import Series, is_blank
from incerta.core.expression import Real
from incerta.core.notation import Run, Runs, symbol_runs
from incerta.core.record import Address
from incerta.core.solver import Solver
from incerta.core.sources import DISTRIBUTION_NAMES, Source
from incerta.core.statement import show_dof
from incerta.core.terms import level_summary
from incerta.core.text import Locale, Text, Words, with_unit
from incerta.plots.palette import colour_of
from incerta.report import source_notation
from incerta.report.blocks import Block, Cell, Column, Heading, Line, Numbers, Table
from incerta.report.example_marks import marked, marked_entry, marked_series, value_data


def sources_table(
    evaluation: Evaluation, quantities: Sequence[Quantity], shares: Mapping[Address, float], locale: Locale
) -> Table:
    """`shares` is by the source's address. Without any, their column is left out."""
    columns = [
        Column(locale.tr("Source")),
        Column(locale.tr("Basis")),
        Column(locale.tr("Formula of u")),
        Column(locale.tr("Distribution")),
        Column("u", "number"),
        Column("ν", "number"),
        *([Column(locale.tr("Share"), "number")] if shares else []),
    ]
    document, solver = evaluation.document, Solver(evaluation.document)
    rows = []
    for quantity in quantities:
        rows.append(
            Line([_caption(evaluation, quantity, locale)], "group", colour_of(document, quantity.symbol))
        )
        solved = solver.solve(quantity.symbol).sources
        for index, source in enumerate(quantity.sources):
            cells: list[Cell] = [locale.say(source.title)]
            if not source.enabled:
                cells.append(locale.tr("Switched off: not counted."))
            else:
                cells += _basis(source, solved[index], document.unit_of(quantity), locale)
                cells += [locale.percent(shares[(*quantity.address, "sources", index)])] if shares else []
            rows.append(Line(cells, "detail"))
    return Table(columns, rows)


def _caption(evaluation: Evaluation, quantity: Quantity, locale: Locale) -> Runs:
    """Such as "Sample volume: V = 100 mL · P-07"."""
    document = evaluation.document
    unit = document.unit_of(quantity)
    value = marked(locale.number(evaluation.values[quantity.symbol], 7), value_data(quantity))
    remarks = [f"{value} {unit}".strip(), *map(locale.say, _remarks(document, quantity, locale))]
    name = Run(locale.say(_name(document, quantity)))
    if quantity.role == "chain":  # Its name is its symbol.
        return name, Run(f" = {' · '.join(remarks)}")
    symbol = symbol_runs(document, quantity.symbol, locale, quantity.analyte)
    return name, Run(": "), *symbol, Run(f" = {' · '.join(remarks)}")


def _name(document: Document, quantity: Quantity) -> Words:
    """As in the budget table."""
    return Text("Whole method") if document.is_result(quantity.symbol) else document.name_of(quantity)


def _remarks(document: Document, quantity: Quantity, locale: Locale) -> Iterator[Words]:
    count = sum(entry != "" for entry in quantity.readings)
    if quantity.origin == "mean" and count > 1:
        yield Text("mean of {count} readings", count=count)
    if quantity.origin == "last" and count > 1:
        yield Text("last of {count} weighings", count=count)
    if quantity.correction != "" and not quantity.model:
        reading = marked_entry(quantity.value, locale) if quantity.origin == "typed" else "R"
        correction = marked_entry(quantity.correction, locale)
        yield Text("corrected as {reading}·(1 + e), e = {e}", reading=reading, e=correction)
    if document.is_result(quantity.symbol) and document.conversion:
        yield Text("before conversion to {unit}", unit=document.reported_unit(quantity.symbol))
    if not (quantity.sources or quantity.model):
        yield Text("no sources of its own")
    if quantity.equipment:
        yield quantity.equipment.code


def _basis(source: Source, terms: Mapping[str, Real], unit: str, locale: Locale) -> list[Cell]:
    figures = source_notation.figures(source, terms, unit, locale)
    return [
        (Run(locale.say(source.spec.stated_as) + ("\n" if figures else "")), *figures),
        source_notation.formula(source, locale) or "—",
        locale.say(DISTRIBUTION_NAMES[source.distribution]),
        locale.number(terms["u"], 3),
        show_dof(float(terms["dof"]), locale),
    ]


def series_blocks(document: Document, quantities: Sequence[Quantity], locale: Locale) -> list[Block]:
    """The readings, certificate tables and control series that the sources of `quantities` rest on."""
    blocks: list[Block] = []
    for quantity in quantities:
        name, unit = _name(document, quantity), document.unit_of(quantity)
        sources = [source for source in quantity.sources if source.enabled]
        if quantity.origin in ("mean", "last") or any(source.spec.data == "own" for source in sources):
            blocks += [
                Heading(locale.say(name), 2),
                _readings(locale.tr("Readings"), quantity.readings, unit, locale),
            ]
        for source in sources:
            if data := list(_data(source, unit, locale)):
                blocks += [Heading(locale.tr("{whole} › {part}", whole=name, part=source.title), 2), *data]
    return blocks


def _data(source: Source, unit: str, locale: Locale) -> Iterator[Block]:
    match source.spec.data:
        case "readings":
            yield _readings(locale.tr("Readings"), source.readings, unit, locale)
        case "points":
            titles = (
                with_unit(Text("Value"), unit),
                with_unit("U", "%" if source.is_relative else unit),
            )
            points = [(point.value, point.expanded) for point in source.points]
            rows = [[marked_entry(entry, locale) for entry in row] for row in points if not is_blank(row)]
            yield Table([Column(locale.say(title), "number") for title in titles], rows, stretch=False)
        case "levels":
            yield from _levels(source, unit, locale)


def _levels(source: Source, unit: str, locale: Locale) -> Iterator[Block]:
    named = [
        (locale.say(level.name or Text("Level {number}", number=number)), level)
        for number, level in enumerate(source.levels, 1)
        if not is_blank((*level.readings, level.mean, level.s, level.n))
    ]
    rows = []
    for name, level in named:
        typed = (level.mean, level.s, level.n)
        if is_blank(level.readings):
            rows.append([name, *(marked_entry(entry, locale) for entry in typed)])
        else:
            rows.append([name, *(locale.number(part, 5) for part in level_summary(Checker(), (), level))])
    titles = (with_unit(Text("Mean"), unit), with_unit("s", unit), "n")
    columns = [
        Column(locale.tr("Control series")),
        *(Column(locale.say(title), "number") for title in titles),
    ]
    yield Table(columns, rows, stretch=False)
    for name, level in named:
        if not is_blank(level.readings):
            yield _readings(f"{name}: {locale.tr('Readings').lower()}", level.readings, unit, locale)


def _readings(caption: str, readings: Series, unit: str, locale: Locale) -> Numbers:
    values = marked_series(readings, locale)
    return Numbers(f"{locale.say(with_unit(caption, unit))}, n = {len(values)}", values)
