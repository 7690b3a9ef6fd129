"""Running sums of a simulation, and the estimate and interval that follow from them."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.special import betainccinv, betaincinv, stdtrit

from stress_strength.compute.arrays import Progress, Values

# Samples drawn at a time: memory stays constant, and the arrays stay in the cache.
CHUNK = 15_000


class Tally(NamedTuple):
    samples: int = 0
    hits: int = 0
    """Samples in which the event occurred."""
    total: float = 0.0
    """The sum of their weights."""
    squares: float = 0.0

    @classmethod
    def of_hits(cls, samples: int, hits: int) -> "Tally":
        return cls(samples, int(hits), float(hits), float(hits))

    def plus(self, other: "Tally") -> "Tally":
        return Tally(*(a + b for a, b in zip(self, other, strict=True)))  # type: ignore[arg-type]


def run_tally(
    draw: Callable[[int], Tally], samples: int, progress: Progress, chunk: int = CHUNK
) -> list[Tally]:
    """Draw all samples in chunks. Returns the running tally at ever wider steps, and at the end."""
    trail, tally = [Tally()], Tally()
    while tally.samples < samples:
        progress(tally.samples / samples)
        tally = tally.plus(draw(min(chunk, max(100, tally.samples), samples - tally.samples)))
        if tally.samples >= min(1.3 * trail[-1].samples, samples):
            trail.append(tally)
    return trail[1:]


def join_trails(trails: Iterable[Sequence[Sequence[float]]]) -> list[Tally]:
    """The running tally of shards taken one after another."""
    joined, before = [Tally()], Tally()
    for trail in trails:
        steps = [before.plus(Tally(*step)) for step in trail]  # type: ignore[arg-type]
        for step in steps:
            if step.samples >= 1.2 * joined[-1].samples:
                joined.append(step)
        before = steps[-1]
    return joined[1:] if joined[-1] == before else [*joined[1:], before]


@dataclass(frozen=True)
class Estimate:
    """A probability with its two-sided interval, and the same for its complement."""

    event: tuple[float, float, float]
    """Estimate, lower end, upper end."""
    complement: tuple[float, float, float]
    standard_error: float

    @classmethod
    def of(cls, value: Values, lower: Values, upper: Values, standard_error: Values) -> "Estimate":
        value, lower, upper = (min(float(each), 1.0) for each in (value, lower, upper))
        return cls((value, lower, upper), (1 - value, 1 - upper, 1 - lower), float(standard_error))

    def swapped(self) -> "Estimate":
        return Estimate(self.complement, self.event, self.standard_error)


def binomial_estimate(tally: Tally, confidence: float, scale: float = 1.0) -> Estimate:
    """`scale` times the share of hits, with the Clopper-Pearson interval: it holds at any count."""
    hits, misses, tail = tally.hits, tally.samples - tally.hits, (1 - confidence) / 2
    if scale == 1 and hits > misses:
        return binomial_estimate(Tally.of_hits(tally.samples, misses), confidence).swapped()
    share = hits / tally.samples
    lower = betaincinv(hits, misses + 1, tail) if hits else 0.0
    upper = betainccinv(hits + 1, misses, tail) if misses else 1.0
    error = np.sqrt(share * (1 - share) / tally.samples)
    return Estimate.of(scale * share, scale * lower, scale * upper, scale * error)


def weighted_estimate(tally: Tally, confidence: float, scale: float = 1.0) -> Estimate:
    """`scale` times the mean weight, with Student's interval on the log scale."""
    if not tally.total or tally.samples < 2:
        return Estimate.of(scale * tally.total, 0.0, 1.0, 0.0)
    mean, cov = scale * tally.total / tally.samples, coefficient_of_variation(tally)
    reach = np.exp(min(stdtrit(tally.samples - 1, (1 + confidence) / 2) * cov, 700))
    return Estimate.of(mean, mean / reach, mean * reach, mean * cov)


def coefficient_of_variation(tally: Tally) -> float:
    """The standard error over the estimate; infinite until there is a hit."""
    if not tally.total or tally.samples < 2:
        return np.inf
    excess = tally.samples * (tally.squares / tally.total) / tally.total - 1
    return float(np.sqrt(max(excess, 0.0) / (tally.samples - 1)))
