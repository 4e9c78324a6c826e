"""Validation studies for tests, with figures that are easy to check by hand."""

from incerta import library
from incerta.core.entries import confirmed
from incerta.core.record import put, replace
from incerta.core.validation.study import Criteria, Replicate, Spike, Study, StudySeries


def results(purpose, nominal, *values, **fields):
    return StudySeries(purpose, nominal, replicates=tuple(Replicate(value) for value in values), **fields)


def typed(purpose, nominal, mean, s, n=10.0, **fields):
    return StudySeries(purpose, nominal, form="summary", mean=mean, s=s, n=n, **fields)


def raw(purpose, nominal, *rows, **fields):
    replicates = tuple(Replicate(readings=row) for row in rows)
    return StudySeries(purpose, nominal, form="readings", replicates=replicates, **fields)


def with_series(document, *series, **fields):
    return replace(document, study=Study(series=series, criteria=Criteria(blank=5.0), **fields))


def sound(example="tss"):
    """A lab's own complete study, fit from 10 to 1000, on a budget of its own."""
    return with_series(
        confirmed(library.example(example)),
        results("blank", "", 0.0, 1.0, 2.0),
        results("loq", 10.0, 9.5, 10.0, 10.5),
        results("level", 100.0, 98.0, 100.0, 102.0, day="1"),
        results("level", 100.0, 102.0, 104.0, 106.0, day="2"),
        typed("level", 500.0, 490.0, 10.0),
        typed("level", 1000.0, 1010.0, 20.0),
        spikes=(Spike("river", 10.0, 50.0, 59.0),),
    )


def changed(document, *steps):
    """`document` with the last of `steps` at the address in its study that the others give."""
    return put(document, ("study", *steps[:-1]), steps[-1])
