"""A population made of several: two suppliers, or ordinary and storm loads."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, reduce

import numpy as np

from stress_strength.compute.arrays import Array, Values, from_smaller_tail, quiet
from stress_strength.compute.distributions.axes import Point
from stress_strength.compute.distributions.base import Distribution, batch_of, common_batch
from stress_strength.compute.distributions.discrete import require_shares
from stress_strength.compute.outcomes import within


@dataclass(frozen=True)
class Mixture(Distribution):
    weights: Sequence[Values]
    components: Sequence[Distribution]

    @property
    def batch(self) -> int | None:
        return common_batch(*self.components) or batch_of(*self.weights)

    def check(self) -> None:
        require_shares(np.broadcast_arrays(*self.weights), "weights", "components")
        for index, component in enumerate(self.components):
            with within("components", index, "distribution"):
                component.check()

    @cached_property
    @quiet
    def _parts(self) -> list[tuple[Values, Distribution]]:
        total = sum(self.weights)
        return [
            (np.log(weight / total) + inner, part)
            for weight, component in zip(self.weights, self.components, strict=True)
            if np.any(weight)
            for inner, part in component.parts()
        ]

    def parts(self) -> list[tuple[Values, Distribution]]:
        return self._parts

    def _sum(self, method: str, x: Values) -> Values:
        terms = (weight + getattr(part, method)(x) for weight, part in self._parts)
        return reduce(np.logaddexp, terms)

    @quiet
    def log_tails_at(self, point: Point, *, ties_below: bool) -> tuple[Values, Values]:
        below: Values = -np.inf
        above: Values = -np.inf
        for weight, part in self._parts:
            tails = part.log_tails_at(point, ties_below=ties_below)
            below, above = (
                np.logaddexp(below, weight + tails[0]),
                np.logaddexp(above, weight + tails[1]),
            )
        return from_smaller_tail(below, above)

    def logcdf(self, x: Values) -> Values:
        return self.log_tails_at(Point(np.asarray(x, dtype=float)), ties_below=True)[0]

    def logsf(self, x: Values) -> Values:
        return self.log_tails_at(Point(np.asarray(x, dtype=float)), ties_below=True)[1]

    @quiet
    def logpdf(self, x: Values) -> Values:
        return self._sum("logpdf", x)

    @quiet
    def invert(self, log_below: Values, log_above: Values) -> Values:
        """Bisection over the doubles, so that jumps and gaps need no special care."""
        quantiles = np.broadcast_arrays(
            *(part.invert(log_below, log_above) for _, part in self._parts),
            *(weight for weight, _ in self._parts),
        )[: len(self._parts)]
        least, most = np.min(quantiles, axis=0), np.max(quantiles, axis=0)
        low, high = _rank(least.view(np.int64)) - 1, _rank(most.view(np.int64))
        left = log_below < log_above
        while np.any(low + 1 < high):
            middle = np.maximum((low >> 1) + (high >> 1), low + 1)
            x = _rank(middle).view(np.float64)
            reached = np.where(
                left, self._sum("logcdf", x) >= log_below, self._sum("logsf", x) <= log_above
            )
            low, high = (
                np.where(reached, low, np.minimum(middle, high - 1)),
                np.where(reached, middle, high),
            )
        return np.where(log_above == -np.inf, most, _rank(high).view(np.float64))

    @quiet
    def moments(self) -> tuple[Values, Values]:
        terms = [(np.exp(weight), *part.moments()) for weight, part in self._parts]
        mean = sum(share * centre for share, centre, _ in terms)
        variance = sum(share * np.hypot(sd, centre - mean) ** 2 for share, centre, sd in terms)
        return mean, np.sqrt(variance)

    def support(self) -> tuple[Values, Values]:
        lower, upper = zip(*(part.support() for _, part in self._parts), strict=True)
        return reduce(np.minimum, lower), reduce(np.maximum, upper)

    def draw(self, generator: np.random.Generator, size: int) -> Array:
        shares = np.exp([weight for weight, _ in self._parts])
        counts = generator.multinomial(size, shares / shares.sum())
        draws = [part.draw(generator, n) for (_, part), n in zip(self._parts, counts, strict=True)]
        return generator.permutation(np.concatenate(draws))


def _rank(bits: Values) -> Values:
    """Between a double's bits and an integer in the doubles' own order, either way."""
    return np.where(bits < 0, np.iinfo(np.int64).min - bits, bits)
