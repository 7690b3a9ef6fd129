"""How often the default 95% lower bound on the reliability holds.

    python benchmarks/coverage.py [--trials 4000] [--record FILE] [--only weibull]

Each cell draws pairs of samples from known distributions and bounds the reliability as the
`estimate` analysis does. Finished blocks of trials are kept in the record, so a run can be
resumed or extended.
"""

import argparse
import json
import zlib
from collections import Counter
from itertools import product
from pathlib import Path

import numpy as np
from scipy.optimize import brentq
from scipy.special import ndtri

from stress_strength.compute.confidence.inference import Inference
from stress_strength.compute.confidence.targets import Index
from stress_strength.compute.distributions import FAMILIES
from stress_strength.compute.fitting import Estimator, Model, Observations, Side
from stress_strength.compute.interference import interfere
from stress_strength.compute.simulation.streams import stream

PAIRS = [
    ("weibull", "weibull"),
    ("normal", "normal"),
    ("lognormal", "lognormal"),
    ("gamma", "gamma"),
    ("gumbel_min", "gumbel_max"),
    ("weibull", "lognormal"),
    ("normal", "gumbel_max"),
]
FAILURE_PROBABILITIES = (0.2, 1e-3, 1e-7)
SIZES = (10, 30, 100)
CENSORED = (0.0, 0.3)
STRENGTH_COV, STRESS_COV = 0.06, 0.15
BLOCK = 1000


def truths(pair, failure_probability):
    """A stress of mean 100, and the strength that gives this failure probability."""
    stress = FAMILIES[pair[1]].from_moments(100.0, 100 * STRESS_COV)

    def strength(mean):
        return FAMILIES[pair[0]].from_moments(mean, mean * STRENGTH_COV)

    def excess(mean):
        return interfere(strength(mean), stress).log_failure - np.log(failure_probability)

    return strength(brentq(excess, 100, 10_000, xtol=1e-10)), stress


def block(pair, failure_probability, size, censored, method, number, trials=BLOCK):
    """Counts of the trials whose bound held, that had no fit, and that had no bound."""
    seed = zlib.crc32(repr((pair, failure_probability, size, censored)).encode())
    generator = stream(seed, number)
    members = truths(pair, failure_probability)
    samples = tuple(
        Observations.stopped_at(
            member.draw(generator, size * trials).reshape(size, trials),
            float(member.quantile(1 - censored)),
        )
        for member in members
    )
    fit = Estimator(Model(tuple(Side.of(type(member)) for member in members))).apply(samples)
    fit = fit.take(np.flatnonzero(fit.solved))
    lower = Inference(fit, generator).interval(method, Index(), 0.95, two_sided=False).lower
    return {
        "held": int(np.sum(lower <= -ndtri(failure_probability))),
        "no_fit": trials - fit.batch,
        "no_bound": int(np.isnan(lower).sum()),
        "trials": trials,
    }


def coverage(counts):
    """Among the trials that gave a bound."""
    return counts["held"] / (counts["trials"] - counts["no_fit"] - counts["no_bound"])


def measure(cells, options):
    """Each cell's counts. All cells grow together, so an unfinished record is of use too."""
    path = options.record
    lines = path.read_text().splitlines() if path and path.exists() else []
    record = dict(map(json.loads, lines))
    totals = {cell: Counter() for cell in cells}
    for number, cell in product(range(options.trials // BLOCK), cells):
        arguments = (*cell, options.method, number)
        if (counts := record.get(repr(arguments))) is None:
            counts = block(*arguments)
            if path:
                with path.open("a") as file:
                    print(json.dumps([repr(arguments), counts]), file=file)
        totals[cell].update(counts)
    return totals


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--trials", type=int, default=4000, help=f"a multiple of {BLOCK}")
    parser.add_argument("--method", default="auto")
    parser.add_argument("--record", type=Path, help="a file of finished blocks")
    parser.add_argument("--only", nargs="*", help="only pairs with one of these strength families")
    parser.add_argument("--sizes", type=int, nargs="+", default=SIZES)
    options = parser.parse_args()
    pairs = [pair for pair in PAIRS if not options.only or pair[0] in options.only]
    rows, columns = (
        list(product(pairs, FAILURE_PROBABILITIES)),
        list(product(CENSORED, options.sizes)),
    )
    totals = measure([(*row, size, share) for row in rows for share, size in columns], options)
    heads = [f"{size}{', censored' if share else ''}" for share, size in columns]
    print(
        "| Strength / stress | Pf | n = "
        + " | ".join(heads)
        + " |\n"
        + "|---" * (len(heads) + 2)
        + "|"
    )
    for pair, probability in rows:
        shares = (coverage(totals[pair, probability, size, share]) for share, size in columns)
        figures = " | ".join(f"{100 * share:.1f}" for share in shares)
        print(f"| {' / '.join(pair)} | {probability:g} | {figures} |")
    shares, total = (
        [coverage(counts) for counts in totals.values()],
        sum(totals.values(), Counter()),
    )
    print(f"\nFrom {min(shares):.1%} to {max(shares):.1%}, and {coverage(total):.1%} in all.")
    print("Of {trials} trials, {no_fit} had no fit and {no_bound} no bound.".format_map(total))


if __name__ == "__main__":
    main()
