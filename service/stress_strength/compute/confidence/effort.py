"""The rough cost of one more interval in a batch, in seconds of one core."""

from stress_strength.compute.confidence.methods import RESAMPLING, IntervalChoice
from stress_strength.compute.fitting.effort import fit_seconds
from stress_strength.compute.fitting.estimator import Estimator
from stress_strength.compute.fitting.likelihood import has_smooth_likelihood
from stress_strength.compute.fitting.location_scale import FORMS

# The interference of two parametric distributions.
_ONE_PAIR = 2e-5
# The calculator's work counts a pair with a composite side 50 times over, for want of a batch.
_UNBATCHED = 50


def pair_seconds(work: int) -> float:
    """One more interference in a batch, given the calculator's measure of the pair's work."""
    return _ONE_PAIR * max(work / _UNBATCHED, 1.0)


def interval_seconds(
    estimator: Estimator,
    method: IntervalChoice,
    rows: int,
    replicates: int,
    pair: float,
    *,
    complete: bool,
) -> float:
    model = estimator.model
    refit = fit_seconds(estimator, rows, complete=complete)
    if method in RESAMPLING or not has_smooth_likelihood(model):
        return replicates * (refit + pair)
    is_line = all(side.family in FORMS for side in model.sides)
    root = 50 * pair + rows * (1e-6 if is_line else 1e-5)
    if method in ("delta", "exact"):
        return root / 4 + (refit if model.thresholds else 0.0)
    return root * (1, 130, 500)[len(model.thresholds)]
