"""Edits to a study that take more than `record.put`. Each returns a new document."""

import math

from incerta.core.checks import Checker
from incerta.core.document import Document
from incerta.core.entries import Example
from incerta.core.record import put, replace
from incerta.core.validation.data import read_series, rests_on_example, studiable, study_of
from incerta.core.validation.study import Form, PartKey, Purpose, Replicate, Study, StudySeries


def with_study(document: Document, measurand: str) -> Document:
    """`document` with a study, of `measurand` if one has to be made."""
    if document.study:
        return document
    symbols = [result.symbol for result in studiable(document)]
    series = (StudySeries("blank"), StudySeries("loq"), StudySeries("level"))
    return replace(
        document, study=Study(measurand=measurand if measurand in symbols else symbols[0], series=series)
    )


def add_series(document: Document, purpose: Purpose) -> Document:
    """Add an empty series, entered in the same form as the last."""
    series = study_of(document).series
    form = series[-1].form if series and purpose != "check" else "results"
    return put(document, ("study", "series"), (*series, StudySeries(purpose, form=form)))


def repeat_series(document: Document, index: int) -> Document:
    """Add, after a series, an empty one like it for another day or analyst."""
    series = study_of(document).series
    model = series[index]
    repeated = StudySeries(model.purpose, model.nominal, model.analyst, name=model.name, form=model.form)
    return put(document, ("study", "series"), (*series[: index + 1], repeated, *series[index + 1 :]))


def remove_series(document: Document, index: int) -> Document:
    series = study_of(document).series
    return put(document, ("study", "series"), series[:index] + series[index + 1 :])


def set_form(document: Document, index: int, form: Form) -> Document:
    """Going from raw readings to results keeps the results, which then no longer follow the budget's form."""
    series = study_of(document).series[index]
    replicates = list(series.replicates)
    if series.is_raw and form == "results":
        is_example = rests_on_example(document)
        read = (item.results for item in read_series(document, Checker()) if item.index == index)
        for place, result in next(read, {}).items():
            # A result that could not be worked out must stay a problem, not vanish from the series.
            number = float(f"{result:.12g}")
            value = "?" if math.isnan(number) else Example(number) if is_example else number
            replicates[place] = Replicate(value, replicates[place].readings, replicates[place].exclusion)
    return put(document, ("study", "series", index), replace(series, form=form, replicates=tuple(replicates)))


def set_waived(document: Document, part: PartKey, waived: bool) -> Document:
    others = tuple(key for key in study_of(document).waived if key != part)
    return put(document, ("study", "waived"), (*others, part) if waived else others)
