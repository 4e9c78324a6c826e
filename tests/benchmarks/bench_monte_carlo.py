"""10⁶ trials of a nine-input product, with the 95 % interval, beside Suncal and plain numpy.

    python -m tests.benchmarks.bench_monte_carlo

The target is at most 0.4 of Suncal's time, with memory beyond the results that does not grow with the trials.
"""

import sys
import time
import tracemalloc

import numpy as np
import suncal

from incerta.core.engine import evaluate
from incerta.core.monte_carlo import plan_simulation, simulate
from tests.models import model

TRIALS, ROUNDS, TARGET = 1_000_000, 7, 0.4
FORMULA = "x1 * x2 * x3 * x4 * x5 / (x6 * x7 * x8 * x9)"
INPUTS = {f"x{number}": {"value": 1.0 + number, "u": 0.01 * number} for number in range(1, 10)}


def with_incerta(trials=TRIALS):
    evaluation = evaluate(model(FORMULA, trials, **INPUTS))
    interval = simulate(plan_simulation(evaluation, evaluation.budgets[0])).symmetric
    return interval.low, interval.high


def prepare_suncal():
    """Its model is built outside the timing, while Incerta's is built inside."""
    theirs = suncal.Model(f"y = {FORMULA}")
    for symbol, fields in INPUTS.items():
        theirs.var(symbol).measure(fields["value"]).typeb(std=fields["u"])

    def run():
        interval = theirs.monte_carlo(samples=TRIALS).expand(conf=0.95)
        return float(interval.low), float(interval.high)

    return run


def with_numpy():
    generator = np.random.default_rng(1)
    x = [generator.normal(fields["value"], fields["u"], TRIALS) for fields in INPUTS.values()]
    return np.percentile(x[0] * x[1] * x[2] * x[3] * x[4] / (x[5] * x[6] * x[7] * x[8]), (2.5, 97.5))


def spare_megabytes(trials):
    tracemalloc.start()
    with_incerta(trials)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return (peak - 8 * trials) / 1e6


def main():
    runs = {"Incerta": with_incerta, "Suncal": prepare_suncal(), "numpy": with_numpy}
    intervals = {name: run() for name, run in runs.items()}
    np.testing.assert_allclose(intervals["Incerta"], intervals["Suncal"], rtol=1e-3)
    seconds = {name: [] for name in runs}
    for _ in range(ROUNDS):  # In turns and by processor time, so that other programs count for little.
        for name, run in runs.items():
            start = time.process_time()
            run()
            seconds[name].append(time.process_time() - start)
    best = {name: min(times) for name, times in seconds.items()}
    for name, taken in best.items():
        print(f"{name:8} {1000 * taken:5.0f} ms   {taken / best['Suncal']:.2f} of Suncal")
    for trials in (TRIALS // 10, TRIALS, 10 * TRIALS):
        print(f"{trials:>10} trials: {spare_megabytes(trials):.2f} MB beyond the results")
    return best["Incerta"] > TARGET * best["Suncal"]


if __name__ == "__main__":
    sys.exit(main())
