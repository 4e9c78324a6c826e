"""The review of a study's series: outliers that are kept, and exclusions that the test does not support."""

import math
from collections.abc import Iterator
from functools import partial

from incerta.core.checks import Checker
from incerta.core.document import Document
from incerta.core.finding import Finding, Remedy
from incerta.core.record import put
from incerta.core.statistics import Grubbs, grubbs
from incerta.core.text import Text, Words
from incerta.core.validation.data import SeriesData, read_series, study_unit
from incerta.core.validation.words import CRITERIA, series_name


def study_findings(document: Document) -> list[Finding]:
    if document.study is None:
        return []
    checker = Checker()
    alpha = float(checker.number((), document.study.criteria.alpha, CRITERIA["alpha"].bounds))
    if checker.problems:
        return []
    findings: list[Finding] = []
    for item in read_series(document, checker):
        if all(map(math.isfinite, item.kept.values())):
            name = series_name(item.series, study_unit(document))
            findings += [*_outlier(item, name, alpha), *_unsupported_exclusions(item, name, alpha)]
    return findings


def _outlier(item: SeriesData, name: Words, alpha: float) -> Iterator[Finding]:
    kept = item.kept
    if (test := grubbs(list(kept.values()), alpha)) and test.is_outlier:
        place = list(kept)[test.index]
        message = Text(
            "Validation, {series}: replicate {number} ({value}) is an outlier by Grubbs' test (G = {G}, above"
            " {critical}). Check it; if you exclude it, give the reason.",
            series=name,
            number=place + 1,
            value=test.value,
            G=round(test.G, 2),
            critical=round(test.critical, 2),
        )
        yield Finding("outlier", message, (*item.address, "replicates", place))


def _unsupported_exclusions(item: SeriesData, name: Words, alpha: float) -> Iterator[Finding]:
    """The test is repeated on all results, and supports each exclusion that it singles out in turn."""
    remaining = {place: value for place, value in item.results.items() if math.isfinite(value)}
    if not item.excluded:
        return
    while (test := grubbs(list(remaining.values()), alpha)) and test.is_outlier:
        del remaining[list(remaining)[test.index]]
    for place, value in item.excluded.items():
        if place in remaining:
            message = Text(
                "Validation, {series}: replicate {number} ({value}) is excluded, but {why}. Put it back, unless"
                " something is known to have gone wrong with it.",
                series=name,
                number=place + 1,
                value=value,
                why=_why_unsupported(test),
            )
            address = (*item.address, "replicates", place, "exclusion")
            remedy = Remedy(Text("Put it back"), partial(put, address=address, value=""))
            yield Finding("unsupported-exclusion", message, address, remedy)


def _why_unsupported(test: Grubbs | None) -> Text:
    if test is None:
        return Text("there are too few results for Grubbs' test")
    return Text(
        "Grubbs' test finds no outlier there (G = {G}, critical value {critical})",
        G=round(test.G, 2),
        critical=round(test.critical, 2),
    )
