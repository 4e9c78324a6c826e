"""Opening a budget, against openpyxl only loading the same file; and saving it, against that opening.

python tests/benchmarks/bench_workbook.py [SAMPLES]
"""

import sys
import tempfile
import timeit
from functools import partial
from pathlib import Path

import openpyxl

from incerta import library
from incerta.core.record import replace
from incerta.core.samples.records import Sample, Samples
from incerta.core.text import ENGLISH
from incerta.workbook.store import open_budget, save_budget


def with_samples(count):
    rows = (
        Sample(f"A-{number}", {"m_filter": 0.1292, "m_residue": 0.135 + number * 1e-7, "V_sample": 100.0})
        for number in range(count)
    )
    return replace(library.example("tss"), samples=Samples(tuple(rows)))


def main(samples=10_000):
    documents = {name: library.example(name) for name in ("tss", "alkalinity", "icp")}
    documents[f"{samples} samples"] = with_samples(samples)
    with tempfile.TemporaryDirectory() as folder:
        for name, document in documents.items():
            path, repeat = Path(folder, f"{name}.xlsx"), 1 if document.samples.rows else 5
            tasks = (
                partial(save_budget, path, document, ENGLISH),
                partial(open_budget, path),
                partial(openpyxl.load_workbook, path),
            )
            saving, opening, loading = (min(timeit.repeat(task, number=1, repeat=repeat)) for task in tasks)
            print(
                f"{name:15} open {opening:.3f} s, {opening / loading:.2f} of openpyxl's load;"
                f" save {saving:.3f} s, {saving / opening:.1f} openings"
            )


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
