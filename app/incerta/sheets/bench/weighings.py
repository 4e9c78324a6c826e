"""Which columns hold the clean filter and the loaded one, and in what unit."""

from collections.abc import Sequence
from itertools import pairwise
from statistics import median

from incerta.core.text import InputError, Text
from incerta.sheets.bench.labels import ordinal, stem
from incerta.sheets.bench.layout import Heading
from incerta.sheets.bench.survey import Feed, Survey
from incerta.sheets.units import Unit, unit_named

#: In g. A filter would clog long before its residue weighed this much, so such weighings are in mg.
_HEAVIEST_RESIDUE = 1.0
#: Repeated weighings differ by less than this fraction of the residue.
_SAME_WEIGHING = 0.25


def weighed_pair(survey: Survey) -> list[Feed]:
    """The clean and the loaded filter, by their headings and by which is the heavier."""
    table, labels = survey.table, survey.labels
    weighings = [heading for heading in table.headings if labels.is_weighing(heading.label)]
    named = [[item for item in weighings if item.symbol == symbol] for symbol in labels.weighed_pair]
    only_counted = len(weighings) > 2 and any(_is_only_counted(heading.label) for heading in weighings)
    if all(named) and not only_counted:
        # A wet filter "before drying" is no clean one, where another column is lighter than the dried.
        lighter = [item for item in named[0] if median(_gains(survey, item, named[1][0]) or [0.0]) >= 0]
        named[0] = lighter or named[0]
        pair = zip(labels.weighed_pair, named, strict=True)
        light, heavy = (survey.series(survey.name_of(symbol), headings) for symbol, headings in pair)
        told = False
    else:
        light, heavy = _split_by_weight(survey, [item for item in weighings if survey.numbers([item])])
        told = True
    gains = _gains(survey, light[0], heavy[0])
    noise = labels.document.method.constant_mass or 0.0
    if gains and sum(gain < -noise for gain in gains) > len(gains) / 2:
        words = stem(heavy[0].label)
        if words & {"residue", "solids", "dry"} and not words & {
            "filter",
            "dish",
            "final",
            "tare",
            "with",
        }:
            clean = median(survey.numbers(light[:1])) * _grams(light[0])
            if median(gains) < -clean / 2:
                raise InputError(
                    Text(
                        "{column} seems to hold the residue alone. Incerta needs {name}.",
                        column=survey.cite(heavy),
                        name=survey.name_of(labels.weighed_pair[1]),
                    )
                )
        if told or len(gains) > 1:
            light, heavy, told = heavy, light, True
    if told:
        survey.notices.append(
            Text(
                "{column} was read as {name}, because it is the heavier. Check that this is right.",
                column=survey.cite(heavy),
                name=survey.name_of(labels.weighed_pair[1]),
            )
        )
    assumed = _unit_of_weighings(survey, light, heavy)
    pair_of_series = zip(labels.weighed_pair, (light, heavy), strict=True)
    return [Feed(symbol, "", series, assumed=assumed) for symbol, series in pair_of_series]


def _gains(survey: Survey, light: Heading, heavy: Heading) -> list[float]:
    """In g, where the headings have units."""
    scales = _grams(light if light.unit else heavy), _grams(heavy if heavy.unit else light)
    pairs = zip(survey.table.numbers(light.slot), survey.table.numbers(heavy.slot), strict=True)
    return [after * scales[1] - before * scales[0] for before, after in pairs if before and after]


def _split_by_weight(
    survey: Survey, weighings: list[Heading]
) -> tuple[tuple[Heading, ...], tuple[Heading, ...]]:
    """Columns such as P1, P2 and P3, cut where the residue comes in."""
    steps = [abs(median(_gains(survey, first, second) or [0.0])) for first, second in pairwise(weighings)]
    if not steps or sorted([0.0, *steps])[-2] > _SAME_WEIGHING * max(steps):
        names = [survey.name_of(symbol) for symbol in survey.labels.weighed_pair]
        raise InputError(
            Text(
                "{columns}: it is not clear which is {light} and which is {heavy}. Head them so.",
                columns=survey.cite(weighings or survey.table.headings[:1]),
                light=names[0],
                heavy=names[1],
            )
        )
    cut = steps.index(max(steps)) + 1
    return tuple(weighings[:cut]), tuple(weighings[cut:])


def _unit_of_weighings(survey: Survey, light: Sequence[Heading], heavy: Sequence[Heading]) -> Unit | None:
    headings = (*light, *heavy)
    if stated := next((heading.unit for heading in headings if heading.unit), None):
        return stated
    gains = _gains(survey, light[0], heavy[0])
    if not gains or survey.has_own_units(light[0]) or median(gains) < _HEAVIEST_RESIDUE:
        return None
    survey.notices.append(
        Text("{columns} have no unit. By their size they were read in mg.", columns=survey.cite(headings))
    )
    return unit_named("mg")


def _is_only_counted(label: str) -> bool:
    """Such as "P3" or "2nd weighing", which do not say what was weighed."""
    return ordinal(label) is not None and stem(label) <= {"mass", "p", "w", "m"}


def _grams(heading: Heading) -> float:
    return 10.0**heading.unit.power if heading.unit else 1.0
