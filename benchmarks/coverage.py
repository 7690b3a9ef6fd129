"""How often the default 95% lower bound on the reliability holds.

    python benchmarks/coverage.py [--trials 4000] [--record FILE] [--only weibull]

Each cell draws pairs of samples from known distributions and bounds the reliability as the
`estimate` analysis does. Finished cells are kept in the record, so a run can be resumed.
"""

import argparse
import json
import zlib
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
    ("lognormal", "gamma"),
]
FAILURE_PROBABILITIES = (0.2, 1e-3, 1e-7)
SIZES = (10, 30, 100)
CENSORED = (0.0, 0.3)
STRENGTH_COV, STRESS_COV = 0.06, 0.15


def truths(pair, failure_probability):
    """A stress of mean 100, and the strength that gives this failure probability."""
    stress = FAMILIES[pair[1]].from_moments(100.0, 100 * STRESS_COV)

    def strength(mean):
        return FAMILIES[pair[0]].from_moments(mean, mean * STRENGTH_COV)

    def excess(mean):
        return interfere(strength(mean), stress).log_failure - np.log(failure_probability)

    return strength(brentq(excess, 100, 10_000, xtol=1e-10)), stress


def cell(pair, failure_probability, size, censored, trials, method="auto"):
    """Counts of the trials whose bound held, that had no fit, and that had no bound."""
    generator = stream(zlib.crc32(repr((pair, failure_probability, size, censored)).encode()))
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


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--trials", type=int, default=4000)
    parser.add_argument("--method", default="auto")
    parser.add_argument("--record", type=Path, help="a JSON file of finished cells")
    parser.add_argument("--only", default="", help="only pairs whose name holds this")
    options = parser.parse_args()
    path = options.record
    record = json.loads(path.read_text()) if path and path.exists() else {}
    columns = list(product(CENSORED, SIZES))
    heads = [f"n = {size}{', censored' if censored else ''}" for censored, size in columns]
    print("| Strength / stress | Pf | " + " | ".join(heads) + " |\n" + "|---" * 8 + "|")
    cells = []
    for pair, probability in product(PAIRS, FAILURE_PROBABILITIES):
        if options.only not in (name := " / ".join(pair)):
            continue
        for censored, size in columns:
            arguments = (pair, probability, size, censored, options.trials, options.method)
            if (key := repr(arguments)) not in record:
                record[key] = cell(*arguments)
                if path:
                    path.write_text(json.dumps(record))
            cells.append(record[key])
        row = " | ".join(f"{100 * coverage(counts):.1f}" for counts in cells[-len(columns) :])
        print(f"| {name} | {probability:g} | {row} |", flush=True)
    totals = {name: sum(counts[name] for counts in cells) for name in cells[0]}
    shares = [coverage(counts) for counts in cells]
    print(f"\nFrom {min(shares):.1%} to {max(shares):.1%}, and {coverage(totals):.1%} in all.")
    print("Of {trials} trials, {no_fit} had no fit and {no_bound} no bound.".format(**totals))


if __name__ == "__main__":
    main()
