"""The Nelder-Mead search for a batch of functions with kinks, where Newton's method fails."""

from collections.abc import Callable

import numpy as np

from stress_strength.compute.arrays import Array, quiet
from stress_strength.compute.optimizers.newton import Minimum, Rows

_MOST_ITERATIONS = 400
# A simplex can collapse along a kink, so each search is followed by one with a fresh simplex.
_WIDTHS = (0.5, -0.05, 0.005)
_TOLERANCE = 1e-9
# Reflection, expansion, and contraction outside and inside, as multiples of the way to the centre.
_MOVES = np.array([1.0, 2.0, 0.5, -0.5])[:, None]

_Function = Callable[[Array, Rows], Array]


@quiet
def crawl(function: _Function, start: Array, reach: Array) -> Minimum:
    """A local minimum near each start. `function` maps (variables, points, rows) to values."""
    corners = np.hstack([np.zeros((len(start), 1)), np.eye(len(start))])[:, :, None]
    found = Minimum(start, start[0])
    for width in _WIDTHS:
        found = _shrink(function, found.point[:, None] + width * corners * reach[:, None], reach)
    strayed = (np.abs(found.point - start) > 1e6 * reach).any(axis=0)
    return Minimum(found.point, np.where(strayed, np.nan, found.value))


def _shrink(function: _Function, simplex: Array, reach: Array) -> Minimum:
    everyone = rows = np.arange(simplex.shape[2])
    values = function(simplex, rows)
    for _ in range(_MOST_ITERATIONS):
        order = values[:, rows].argsort(axis=0)
        simplex[:, :, rows], values[:, rows] = simplex[:, order, rows], values[order, rows]
        width = np.ptp(simplex[:, :, rows], axis=1) / reach[:, rows]
        rows = rows[(width.max(axis=0) > _TOLERANCE) & np.isfinite(values[0, rows])]
        if not rows.size:
            break
        _replace_worst(function, simplex, values, rows)
    best = values.argmin(axis=0)
    least = values[best, everyone]
    return Minimum(simplex[:, best, everyone], np.where(np.isfinite(least), least, np.nan))


def _replace_worst(function: _Function, simplex: Array, values: Array, rows: Rows) -> None:
    centre = simplex[:, :-1, rows].mean(axis=1, keepdims=True)
    trials = centre + _MOVES * (centre - simplex[:, -1:, rows])
    tried = function(trials, rows)
    best, second_worst, worst = values[0, rows], values[-2, rows], values[-1, rows]
    expands = (tried[0] < best) & (tried[1] < tried[0])
    choice = np.select([expands, tried[0] < second_worst, tried[0] < worst], [1, 0, 2], 3)
    each = np.arange(len(rows))
    new = tried[choice, each]
    kept = (choice < 2) | (new < np.minimum(worst, tried[0]))
    simplex[:, -1, rows[kept]] = trials[:, choice, each][:, kept]
    values[-1, rows[kept]] = new[kept]
    if (halved := rows[~kept]).size:
        simplex[:, :, halved] = (simplex[:, :, halved] + simplex[:, :1, halved]) / 2
        values[:, halved] = function(simplex[:, :, halved], halved)
