"""Rough costs in seconds of one core, by which work is limited, and split into shards."""

from stress_strength.compute.distributions import Exponential, Gamma
from stress_strength.compute.fitting.estimator import Estimator
from stress_strength.compute.fitting.likelihood import has_smooth_likelihood
from stress_strength.compute.fitting.location_scale import FORMS
from stress_strength.compute.fitting.model import Model, Side
from stress_strength.compute.optimizers.jaya import JayaSettings

# One pass of a family's density over one value.
_PASS = 2e-8
# What numpy spends on each replicate of a batch, as so many more values.
_OVERHEAD_ROWS = 40


def _weight(side: Side, estimator: Estimator, complete: bool) -> float:
    """Passes that one evaluation of the loss is worth."""
    if side.family in FORMS:
        return 1.0 if complete else 2.0
    if estimator.method == "rank_regression_x":
        return 100.0
    return 2.0 if complete and estimator.is_likelihood else 15.0


def _evaluations(side: Side, estimator: Estimator, complete: bool, ordered: bool) -> float:
    form = FORMS.get(side.family)
    formula = complete and not estimator.model.is_coupled
    if form is None:
        if side.family is Gamma and formula and estimator.is_likelihood:
            return 2.0
        return 25.0 * len(side.free) ** 2
    if formula or (side.family is Exponential and estimator.is_likelihood and ordered):
        return 3.0
    is_smooth = has_smooth_likelihood(Model((side,))) or not estimator.is_likelihood
    return 30.0 if is_smooth else 800.0


def fit_seconds(estimator: Estimator, rows: int, *, complete: bool, ordered: bool = True) -> float:
    """One more fit in a batch, by the fast solver. `rows` counts both samples, which are
    `ordered` if no value is left- or interval-censored."""
    model = estimator.model
    passes = max(
        _weight(side, estimator, complete) * _evaluations(side, estimator, complete, ordered)
        for side in model.sides
    )
    if thresholds := 0 if estimator.pinned else len(model.thresholds):
        passes *= 300 if thresholds > 1 and model.is_coupled else 50
    return _PASS * passes * (rows + _OVERHEAD_ROWS)


def jaya_seconds(
    estimator: Estimator, rows: int, settings: JayaSettings, *, complete: bool
) -> float:
    passes = max(_weight(side, estimator, complete) for side in estimator.model.sides)
    passes *= 3 if estimator.model.thresholds else 1
    return _PASS * passes * settings.evaluations * (rows + _OVERHEAD_ROWS)
