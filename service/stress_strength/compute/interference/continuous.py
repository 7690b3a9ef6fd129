"""Interference of two continuous distributions."""

from collections.abc import Callable
from functools import partial
from typing import TypeAlias

import numpy as np

from stress_strength.compute.arrays import EPSILON, Array, Values, pick, quiet
from stress_strength.compute.distributions import Continuous
from stress_strength.compute.distributions.axes import Point
from stress_strength.compute.distributions.base import common_batch
from stress_strength.compute.distributions.kernel import MIDDLE
from stress_strength.compute.interference.closed_forms import closed_form
from stress_strength.compute.interference.expectation import log_expectation, marks_of
from stress_strength.compute.interference.quadrature import Rows
from stress_strength.compute.interference.result import TARGET_ERROR, Interference, Method, rounding

_Solver: TypeAlias = Callable[[Continuous, Continuous], Interference]

# Pairs integrated together: enough to hide numpy's overhead, few enough to stay in the cache.
_CHUNK = 256


def continuous_pair(strength: Continuous, stress: Continuous) -> Interference:
    applies, exact = closed_form(strength, stress)
    if exact is None:
        return by_quadrature(strength, stress)
    if applies is True or np.all(applies):
        return exact
    return _redo(exact, ~applies, by_quadrature, strength, stress)


@quiet
def by_quadrature(strength: Continuous, stress: Continuous) -> Interference:
    """The general integrator, with no closed form tried."""
    count = common_batch(strength, stress)
    if count is None:
        return _either_way(strength, stress)
    chunks = (np.arange(start, min(start + _CHUNK, count)) for start in range(0, count, _CHUNK))
    results = [_either_way(strength.take(rows), stress.take(rows)).fields() for rows in chunks]
    columns = list(zip(*results, strict=True))
    failure, reliability, error = (np.concatenate(column) for column in columns[:3])
    return Interference(failure, reliability, error, Method.QUADRATURE)


def _either_way(strength: Continuous, stress: Continuous) -> Interference:
    """Integrate over the distribution that starts higher: in its coordinate its own threshold is
    no singularity, and the other's lies outside. Where that is ill-conditioned, try the other."""

    def solve(x: Continuous, y: Continuous, *, retry: bool) -> Interference:
        over_strength = (x.support()[0] > y.support()[0]) != retry
        return _split(over_strength, lambda x, y: _over_second(y, x).swapped(), _over_second, x, y)

    first = solve(strength, stress, retry=False)
    poor = np.logical_not(first.relative_error <= TARGET_ERROR / 2)
    if not np.count_nonzero(poor):
        return first
    second = _redo(first, poor, partial(solve, retry=True), strength, stress)
    better = (second.error < first.error) | np.isnan(first.error)
    pairs = zip(second.fields(), first.fields(), strict=True)
    return Interference(*(pick(better, new, old) for new, old in pairs))


def _over_second(other: Continuous, variable: Continuous) -> Interference:
    """`other` as the strength. Integrate the tail that the medians show to be under 3/4."""
    marks = marks_of(other, variable)
    is_above = marks[MIDDLE] > variable.kernel.landmarks[MIDDLE]
    above = np.count_nonzero(is_above)
    if 0 < above < len(is_above):
        return _split(is_above, _over_second, _over_second, other, variable)
    batched = other.batch is not None
    axis, kernel = other.axis, other.kernel

    def log_h(point: Point, rows: Rows) -> Array:
        taken = other.take(rows) if batched else None
        t = (taken.axis if taken else axis).coordinate(point)
        tails = taken.kernel if taken else kernel
        return np.asarray(tails.logcdf(t) if above else tails.logsf(t))

    count = common_batch(other, variable)
    integral = log_expectation(variable, log_h, marks, count or 1)
    log_p, error, steepness, t = integral[:4] if count else (each[0] for each in integral[:4])
    # Rounding displaces each node, in both coordinates, and h's slope turns that into an error.
    own = variable.axis
    there = axis.coordinate(own.point(t))
    stretch = np.exp(axis.log_slope(there) - own.log_slope(t))
    blur = np.abs(t) + own.grain + np.fmax(stretch * (np.abs(there) + axis.grain), 0.0)
    noise = np.fmax(2 * EPSILON * steepness * blur, 0.0) + rounding(log_p, 16)
    error = error + noise + EPSILON * (kernel.noise + variable.kernel.noise)
    return Interference.from_smaller(log_p, above > 0, error, Method.QUADRATURE)


def _split(mask: Values, yes: _Solver, no: _Solver, x: Continuous, y: Continuous) -> Interference:
    """Solve the members under the mask in one way, and the rest in another."""
    chosen = np.count_nonzero(mask)
    if not chosen or chosen == getattr(mask, "size", 1):
        return (yes if chosen else no)(x, y)
    blank = Interference(0.0, 0.0, 0.0, Method.QUADRATURE)
    return _redo(_redo(blank, mask, yes, x, y), ~mask, no, x, y)


def _redo(
    result: Interference, mask: Values, solve: _Solver, x: Continuous, y: Continuous
) -> Interference:
    """The result, with the members under the mask solved anew."""
    if not np.ndim(mask):
        return solve(x, y)
    rows = np.flatnonzero(mask)
    fields = [np.array(np.broadcast_to(field, mask.shape)) for field in result.fields()]
    for field, new in zip(fields, solve(x.take(rows), y.take(rows)).fields(), strict=True):
        field[rows] = new
    return Interference(*fields)
