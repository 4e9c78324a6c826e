"""The day's samples: beside a GTC loop, and at ten times the size.

    python -m tests.benchmarks.bench_batch

The targets: 10,000 alkalinity samples evaluate at least 50 times faster than a GTC loop over them, and 100,000
take at most 12 times the time and the memory of 10,000, from the file to every row's rounded statement.
"""

import gc
import math
import sys
import tempfile
import time
import tracemalloc
from pathlib import Path

import GTC
import numpy as np
import xlsxwriter

from incerta import library
from incerta.core.engine import evaluate
from incerta.core.entries import numbers_of
from incerta.core.samples.batch import evaluate_samples
from incerta.core.samples.replicates import find_replicates
from incerta.core.text import ENGLISH
from incerta.sheets.bench.reading import read_bench
from incerta.sheets.reading import read_sheets
from tests.samples import with_samples

SMALL, LARGE, FASTER, GROWTH = 10_000, 100_000, 50, 12
BUDGET = library.example("alkalinity")


def titres(count):
    return np.random.default_rng(1).uniform(0.5, 60, count).round(2).tolist()


def prepare_gtc():
    """Each sample has its titre and volume. What they share is built once, outside the timing."""
    rows = {row.symbol: row for row in evaluate(BUDGET).budgets[0].rows}
    x = {
        symbol: sum((GTC.ureal(0, effect.u, effect.dof) for effect in row.effects), row.value)
        for symbol, row in rows.items()
    }
    factor = (x["m_gross"] - x["m_tare"]) * x["purity"] * x["V_aliquot"] * x["E_CaCO3"] * 1e6
    factor /= x["E_Na2CO3"] * x["V_flask"] * x["V_acid"]
    series = sorted(
        (numbers_of(level.readings) for level in BUDGET["V_titre"].sources[1].levels), key=np.mean
    )
    means, deviations = [np.mean(item) for item in series], [np.std(item, ddof=1) for item in series]
    certificate = rows["V_titre"].effects[0].u

    tolerance, repeatability, temperature = rows["V_sample"].effects

    def one(titre, volume):
        sample = GTC.ureal(volume, tolerance.u) + GTC.ureal(0, repeatability.u, repeatability.dof)
        sample += GTC.ureal(0, temperature.u * volume / rows["V_sample"].value)
        s = deviations[-1] * titre / means[-1] if titre > means[-1] else np.interp(titre, means, deviations)
        above = int(np.searchsorted(means, titre))
        dof = min(map(len, series[max(above - 1, 0) : above + 1])) - 1
        result = (GTC.ureal(titre, certificate) + GTC.ureal(0, float(s), dof)) / sample * factor
        return GTC.reporting.k_factor(math.floor(result.df), 95) * result.u

    return one


def best_of(rounds, work):
    """The shortest processor time, which other programs disturb the least; and the result."""
    times = []
    for _ in range(rounds):
        gc.collect()
        start = time.process_time()
        result = work()
        times.append(time.process_time() - start)
    return min(times), result


def against_gtc():
    readings, one = [(titre, 100.0 if titre < 30 else 50.0) for titre in titres(SMALL)], prepare_gtc()
    document = with_samples("alkalinity", "V_titre V_sample", *(("", *row) for row in readings))
    theirs, expected = best_of(2, lambda: [one(*row) for row in readings])
    # Ten at a time, since Windows counts processor time in steps of 16 ms.
    ours, batches = best_of(5, lambda: [evaluate_samples(document) for _ in range(10)])
    np.testing.assert_allclose(batches[0].results[batches[0].symbols[0]].U, expected, rtol=1e-6)
    print(
        f"{SMALL} samples: Incerta {ours * 100:.1f} ms, GTC {theirs * 1000:.0f} ms, {10 * theirs / ours:.0f} times"
    )
    return 10 * theirs / ours >= FASTER


def write_log(path, count):
    """Samples in triplicate, with both readings of the burette."""
    rows = [["Muestra", "Vol. muestra (mL)", "Lectura inicial (mL)", "Lectura final (mL)"]]
    rows += [[f"A-{row // 3}", 100, 1.5, round(1.5 + titre, 2)] for row, titre in enumerate(titres(count))]
    if path.suffix == ".csv":
        path.write_text(
            "\n".join(";".join(map(str, row)).replace(".", ",") for row in rows), encoding="utf-8"
        )
        return
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet()
        for place, row in enumerate(rows):
            sheet.write_row(place, 0, row)


def from_file(path):
    batch = evaluate_samples(read_bench(read_sheets(path), BUDGET, path.name).document)
    return len([result.reported(ENGLISH) for result in batch]), len(find_replicates(batch).groups)


def growth(folder, suffix):
    figures = []
    for count in (SMALL, LARGE):
        path = folder / f"{count}{suffix}"
        write_log(path, count)
        runs = LARGE // count  # Both sizes are timed over the same number of rows.
        seconds, found = best_of(2, lambda path=path, runs=runs: [from_file(path) for _ in range(runs)])
        seconds /= runs
        assert found[0] == (count, count // 3)
        tracemalloc.start()
        from_file(path)
        figures.append((seconds, tracemalloc.get_traced_memory()[1] / 2**20))
        tracemalloc.stop()
        print(f"{count} rows of {suffix}: {seconds:.2f} s, {figures[-1][1]:.0f} MB")
    ratios = np.divide(*figures[::-1])
    print(f"  {ratios[0]:.1f} times the time, {ratios[1]:.1f} times the memory")
    return max(ratios) <= GROWTH


def main():
    with tempfile.TemporaryDirectory() as folder:
        met = [against_gtc(), *(growth(Path(folder), suffix) for suffix in (".csv", ".xlsx"))]
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
