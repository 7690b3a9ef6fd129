"""Weibull fits and a bootstrap interval beside the peers, with the likelihood that each reaches."""

import warnings
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
import openturns as ot
import surpyval
from reliability.Fitters import Fit_Weibull_2P, Fit_Weibull_3P
from scipy import stats

from benchmarks.measure import duration, raced, silenced, table, timed
from stress_strength.compute.confidence.inference import Inference
from stress_strength.compute.confidence.targets import Index
from stress_strength.compute.distributions import Weibull
from stress_strength.compute.fitting import Estimator, Model, Observations, Side, estimate, fit
from stress_strength.compute.interference import interfere
from tests.support.data import measurements

REPLICATES = 2000
# Each gives shape, location and scale.
Fitter = Callable[[np.ndarray, bool], tuple[float, float, float]]


def _ours(values: np.ndarray, free: bool) -> Any:
    found = fit(Weibull, Observations.of(values), estimate_location=free).distribution
    return found.shape, found.location, found.scale


def _scipy(values: np.ndarray, free: bool) -> Any:
    return stats.weibull_min.fit(values, **({} if free else {"floc": 0}))


def _openturns(values: np.ndarray, free: bool) -> Any:
    sample = ot.Sample(values[:, None])
    if free:
        scale, shape, location = ot.WeibullMinFactory().build(sample).getParameter()
    else:
        factory = ot.MaximumLikelihoodFactory(ot.WeibullMin(values.mean(), 3.0, 0.0))
        factory.setKnownParameter([2], [0.0])
        scale, shape, location = factory.build(sample).getParameter()
    return shape, location, scale


def _surpyval(values: np.ndarray, free: bool) -> Any:
    found = surpyval.Weibull.fit(values, offset=free)
    return found.params[1], found.gamma, found.params[0]


def _reliability(values: np.ndarray, free: bool) -> Any:
    fitter = Fit_Weibull_3P if free else Fit_Weibull_2P
    found = fitter(values, show_probability_plot=False, print_results=False)
    return found.beta, getattr(found, "gamma", 0.0), found.alpha


_FITTERS: dict[str, Fitter] = {
    "Ours": _ours,
    "scipy": _scipy,
    "OpenTURNS": _openturns,
    "SurPyval": _surpyval,
    "`reliability`": _reliability,
}


def _fits() -> Iterator[list[str]]:
    large = 1 + 2 * np.random.default_rng(1).weibull(3.5, 100_000)
    for free in (False, True):
        for values in (measurements("glass_fibre"), large):
            runs = raced([silenced(partial(each, values, free)) for each in _FITTERS.values()])
            heights = np.array(
                [stats.weibull_min.logpdf(values, *found).sum() for _, found in runs]
            )
            cells = [
                duration(seconds) + (f" ({-short:.2g})" if short > 1e-4 else "")
                for (seconds, _), short in zip(runs, heights.max() - heights, strict=True)
            ]
            ratio = min(seconds for seconds, _ in runs[1:]) / runs[0][0]
            yield [f"n = {len(values):,}" + ", free location" * free, *cells, f"{ratio:.1f}×"]


def _bootstraps() -> Iterator[list[str]]:
    samples = measurements("carbon_fibre_10mm"), measurements("carbon_fibre_20mm")

    def ours(method: Any) -> float:
        both = estimate(
            Estimator(Model((Side.of(Weibull),) * 2)), tuple(map(Observations.of, samples))
        )
        inference = Inference(both, np.random.default_rng(1), REPLICATES)
        return stats.norm.cdf(inference.interval(method, Index(), 0.95, two_sided=False).lower[0])

    def reliability(*pair: np.ndarray) -> float:
        """scipy has no such integral, so it is lent ours."""
        fits = (stats.weibull_min.fit(values, floc=0) for values in pair)
        return interfere(*(Weibull(shape, scale) for shape, _, scale in fits)).reliability

    def theirs() -> float:
        options = {
            "n_resamples": REPLICATES,
            "method": "percentile",
            "alternative": "greater",
            "rng": 1,
        }
        return stats.bootstrap(
            samples, reliability, vectorized=False, **options
        ).confidence_interval.low

    peer, bound = timed(theirs, 0)
    yield ["scipy, `bootstrap` over `fit`", duration(peer), f"{bound:.4f}", ""]
    for method in ("bootstrap", "pivotal", "auto"):
        seconds, bound = timed(partial(ours, method))
        yield [f"Ours, `{method}`", duration(seconds), f"{bound:.4f}", f"{peer / seconds:.0f}×"]


def main() -> None:
    warnings.simplefilter("ignore")
    ot.Log.Show(ot.Log.NONE)
    table(["Weibull fit", *_FITTERS, "Ours over the fastest"], _fits())
    table(["Lower bound, two samples", "Time", "Bound", "Ratio"], _bootstraps())
