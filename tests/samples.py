"""Documents with rows of samples, for tests."""

from incerta import library
from incerta.core.record import put
from incerta.core.samples.records import Sample
from incerta.core.samples.table import with_rows


def with_samples(example, symbols, *rows):
    """Each row is a name, then an entry for each of the `symbols`, which are parted by spaces."""
    samples = (Sample(name, dict(zip(symbols.split(), entries, strict=True))) for name, *entries in rows)
    return with_rows(library.example(example), samples)


def conductivities(*rows):
    return with_samples("conductivity", "reading", *rows)


def with_limit(document, part, key, value):
    return put(document, ("measurands", 0, part, key), value)
