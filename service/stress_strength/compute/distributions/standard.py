"""The kernels with no parameter, which the (log-)location-scale families share."""

import numpy as np
from scipy.special import log_expit, log_ndtr, ndtr, ndtri_exp

from stress_strength.compute.arrays import LOG_HALF, Array, Values, log1mexp
from stress_strength.compute.distributions.kernel import Kernel

_LOG_ROOT_TWO_PI = 0.5 * float(np.log(2 * np.pi))
# Below exp(this), a probability and its cumulative hazard are the same double.
_NEGLIGIBLE = -37.0


class StandardNormal(Kernel):
    tail_cost = 5

    def logpdf(self, t: Values) -> Values:
        return -0.5 * t * t - _LOG_ROOT_TWO_PI

    def logcdf(self, t: Values) -> Values:
        return log_ndtr(t)

    def logsf(self, t: Values) -> Values:
        return log_ndtr(-t)

    def cdf(self, t: Values) -> Values:
        return ndtr(t)

    def sf(self, t: Values) -> Values:
        return ndtr(-t)

    def invert(self, log_below: Values, log_above: Values) -> Values:
        return np.copysign(ndtri_exp(np.minimum(log_below, log_above)), log_below - log_above)

    def from_score(self, score: Values) -> Values:
        return score


class SmallestExtreme(Kernel):
    """The logarithm of a unit exponential variable."""

    def logpdf(self, t: Values) -> Values:
        return t - np.exp(t)

    def logcdf(self, t: Values) -> Values:
        return np.where(t < _NEGLIGIBLE, t, log1mexp(-np.exp(t)))

    def logsf(self, t: Values) -> Values:
        return -np.exp(t)

    def cdf(self, t: Values) -> Values:
        return -np.expm1(-np.exp(t))

    def invert(self, log_below: Values, log_above: Values) -> Values:
        return np.where(log_below < _NEGLIGIBLE, log_below, np.log(-log_above))

    def draw(self, generator: np.random.Generator, size: int) -> Array:
        hazard = generator.standard_exponential(size)
        return np.log(hazard, out=hazard)


class LargestExtreme(Kernel):
    """The mirror image of `SmallestExtreme`."""

    def logpdf(self, t: Values) -> Values:
        return SMALLEST_EXTREME.logpdf(-t)

    def logcdf(self, t: Values) -> Values:
        return SMALLEST_EXTREME.logsf(-t)

    def logsf(self, t: Values) -> Values:
        return SMALLEST_EXTREME.logcdf(-t)

    def sf(self, t: Values) -> Values:
        return SMALLEST_EXTREME.cdf(-t)

    def invert(self, log_below: Values, log_above: Values) -> Values:
        return -SMALLEST_EXTREME.invert(log_above, log_below)

    def draw(self, generator: np.random.Generator, size: int) -> Array:
        return -SMALLEST_EXTREME.draw(generator, size)


class StandardLogistic(Kernel):
    def logpdf(self, t: Values) -> Values:
        falling = -np.abs(t)
        return falling - 2 * np.log1p(np.exp(falling))

    def logcdf(self, t: Values) -> Values:
        return log_expit(t)

    def logsf(self, t: Values) -> Values:
        return log_expit(-t)

    def invert(self, log_below: Values, log_above: Values) -> Values:
        return log_below - log_above

    def draw(self, generator: np.random.Generator, size: int) -> Array:
        return generator.logistic(size=size)


class StandardLaplace(Kernel):
    kinks = (0.0,)

    def logpdf(self, t: Values) -> Values:
        return LOG_HALF - np.abs(t)

    def logcdf(self, t: Values) -> Values:
        return np.where(t < 0, LOG_HALF + t, np.log1p(-0.5 * np.exp(-t)))

    def logsf(self, t: Values) -> Values:
        return self.logcdf(-t)

    def invert(self, log_below: Values, log_above: Values) -> Values:
        return np.where(log_below < log_above, log_below - LOG_HALF, LOG_HALF - log_above)

    def draw(self, generator: np.random.Generator, size: int) -> Array:
        return generator.laplace(size=size)


NORMAL = StandardNormal()
SMALLEST_EXTREME = SmallestExtreme()
LARGEST_EXTREME = LargestExtreme()
LOGISTIC = StandardLogistic()
LAPLACE = StandardLaplace()
