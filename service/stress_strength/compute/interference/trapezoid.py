"""The quick rule: E[h(X)] for a smooth, monotone probability h, from one grid of nodes.

On a smooth integrand that dies away at both ends, the trapezoid rule converges geometrically, and
it needs few numpy calls and no logarithms. It measures its own error, so the caller can turn to
the adaptive rule wherever the integrand proves not to be of that kind.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from stress_strength.compute.arrays import Array, Values, pick
from stress_strength.compute.distributions.kernel import Kernel

# Nearer to underflow, the terms that are lost could matter.
_LEAST = 1e-250
_NEGLIGIBLE = 1e-15
# A faint threshold leaves a spectrum that hardly falls, and that may dip where it is measured.
_MARGIN = 30


def _grid(nodes: int) -> tuple[Array, Array]:
    """Places from 0 to 1, and weights for the sum and for the measure of its error.

    The rule's error is the integrand's spectrum at one cycle a node. That at just under half a
    cycle is larger and can be measured; with cosine and sine, no symmetry or phase can hide it.
    """
    phases = 2 * np.pi * 0.48 * np.arange(nodes)
    return np.linspace(0, 1, nodes), np.array([np.ones(nodes), np.cos(phases), np.sin(phases)])


# For one pair, more nodes cost next to nothing.
_FOR_ONE, _FOR_MANY = _grid(513), _grid(257)


class Estimate(NamedTuple):
    """The fields mean what those of the adaptive rule's `Integral` do."""

    log_value: Values
    relative_error: Values
    steepness: Values
    steepest: Values


def smooth_expectation(kernel: Kernel, h: Callable[[Array], Array], count: int | None) -> Estimate:
    """h is a function of the kernel's t. For a batch, it gets and gives a column for each."""
    scouts, density, widths = kernel.scouts
    if count is None:
        places, weights = _FOR_ONE
        scouts, density, widths = scouts[:, 0], density[:, 0], widths[:, 0]
    else:
        places, weights = _FOR_MANY[0][:, None], _FOR_MANY[1]
    chance = h(scouts)
    low, middle, high, left_out = _window(scouts, density, widths, chance)
    # Nodes are dense around the middle, and spread out along the longer tail.
    reach = pick(middle - low < high - middle, middle - low, high - middle) / 3
    first, last = np.arcsinh((low - middle) / reach), np.arcsinh((high - middle) / reach)
    angles = (last - first) * places
    angles += first
    t = np.sinh(angles)
    t *= reach
    t += middle
    density, chance = np.exp(kernel.logpdf(t)), h(t)
    terms = np.cosh(angles, out=angles)
    terms *= density
    terms *= chance
    total, cosine, sine = weights @ terms
    value = total * reach * (last - first) / (len(places) - 1)
    error = _MARGIN * np.hypot(cosine, sine) / total + left_out / value
    change = density[2::4] * (chance[4::4] - chance[:-4:4])
    all_change = np.add.reduce(change)
    return Estimate(
        np.log(value),
        pick(value > _LEAST, error, np.inf),
        1.5 * abs(all_change) / value,
        np.add.reduce(change * t[2::4]) / all_change,
    )


def _window(t: Array, density: Array, widths: Array, chance: Array) -> tuple[Values, ...]:
    """The ends and the middle of the stretch that matters, and a bound on the integral outside."""
    # Both factors are monotone between scouts, so their larger ends bound a gap's integral.
    bounds = np.maximum(density[1:], density[:-1]) * widths * np.maximum(chance[1:], chance[:-1])
    heights = density * chance
    floor = _NEGLIGIBLE * np.add.reduce(heights[1:] * widths)
    matters = bounds > floor
    low = np.minimum.reduce(np.where(matters, t[:-1], np.inf))
    high = np.maximum.reduce(np.where(matters, t[1:], -np.inf))
    pull = np.sqrt(heights)
    return low, np.add.reduce(pull * t) / np.add.reduce(pull), high, len(widths) * floor
