"""What may be doubtful in a degradation analysis."""

import numpy as np

from stress_strength.analyses.kinds.degradation.result import RankedModel
from stress_strength.compute.arrays import Array
from stress_strength.compute.degradation.path import Path
from stress_strength.compute.degradation.uncertainty import PlausiblePaths
from stress_strength.compute.outcomes import Caveat

_VALUES_A_PARAMETER = 5
_LEAST_EFFECTIVE_PATHS = 300


def about_times(path: Path, used: Array, tested: tuple[float, float] | None) -> list[Caveat]:
    """`used` are the times for which the result says something."""
    caveats = []
    if tested and not tested[0] <= used.min() <= used.max() <= tested[1]:
        farthest = used.max() if used.max() > tested[1] else used.min()
        message = (
            f"Time {farthest:.6g} lies outside the data ({tested[0]:.6g} to {tested[1]:.6g}). "
            "There the result rests on the form of the model, which the bounds take for granted."
        )
        caveats.append(Caveat("extrapolation", message))
    every = np.append(used, tested or [])
    grid = np.linspace(every.min(), every.max(), 1001)
    means = path.moments(grid)[0]
    if len(rising := np.flatnonzero(np.diff(means) > 1e-12 * np.abs(means[1:]))):
        message = (
            f"The mean strength turns upward from time {grid[rising[0]]:.6g}. Unless the part "
            "really gains strength, that is an artefact: choose another `mean_model`."
        )
        caveats.append(Caveat("strength_increases", message))
    return caveats


def about_life(life: float, searched: Array, what: str = "Reliability") -> list[Caveat]:
    if life == -np.inf:
        return [Caveat("target_never_met", f"{what} is below the target from the start.")]
    if life == np.inf:
        message = (
            f"{what} stays above the target up to time {searched[-1]:.6g}, where the search ends."
        )
        return [Caveat("life_not_reached", message)]
    return []


def about_bounds(paths: PlausiblePaths) -> list[Caveat]:
    few = len(paths.likelihood.values) < _VALUES_A_PARAMETER * len(paths.points)
    if not few and paths.effective_count >= _LEAST_EFFECTIVE_PATHS:
        return []
    message = (
        "The data determine this model only loosely, so the bounds are approximate. "
        "Test more specimens, or choose a simpler model."
    )
    return [Caveat("doubtful_coverage", message)]


def about_rivals(ranking: list[RankedModel]) -> list[Caveat]:
    lives = [each.life for each in ranking if each.life is not None]
    if len(lives) < 2 or max(lives) - min(lives) < 0.2 * abs(lives[0]):
        return []
    message = (
        f"Models that fit about equally well give lives from {min(lives):.4g} to {max(lives):.4g}. "
        "The bound covers only the chosen one; see `ranking`."
    )
    return [Caveat("model_uncertainty", message)]
