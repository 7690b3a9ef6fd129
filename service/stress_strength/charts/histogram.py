"""A sample's histogram under the fitted density."""

import numpy as np

from stress_strength.charts.axes import Axis, round_step
from stress_strength.charts.densities import Frame, Profile, grid
from stress_strength.charts.figure import Figure
from stress_strength.charts.fitted import FittedSample
from stress_strength.charts.style import SILVER, Pen
from stress_strength.charts.wording import described, titled
from stress_strength.compute.arrays import Array
from stress_strength.compute.fitting.positions import Steps, steps

_MOST_BINS = 50


def histogram(fitted: FittedSample, quantity: str, pen: Pen) -> Figure:
    masses = steps(fitted.observed)
    placed = np.isfinite(masses.lower) & np.isfinite(masses.upper) & (masses.masses > 1e-15)
    inner = Steps(*(each[placed] for each in masses))
    frame = _frame(fitted, inner)
    caption = f"{described(fitted.report.distribution)}, n = {fitted.count:,.0f}."
    if not fitted.observed.is_complete:
        way = "Kaplan and Meier's" if fitted.observed.is_ordered else "Turnbull's"
        caption += f" The bars allow for censoring by {way} estimate."
    if (open_ended := masses.masses[~placed].sum()) > 1e-6:
        caption += f" It puts {100 * open_ended:.3g}% beyond their ends."
    edges = _edges(fitted, inner, frame.is_log)
    frame = Frame(edges.min(initial=frame.low), edges.max(initial=frame.high), frame.is_log)
    profile = Profile(fitted.member, frame)
    x = grid(frame, [profile])
    heights = _shares(inner, edges) / frame.widths(edges) if len(edges) > 1 else np.empty(0)
    top = 1.06 * max(profile.peak(x), heights.max(initial=0))
    density = Axis(titled("Probability density", frame.density_unit(fitted.unit)), (0.0, top))
    figure = Figure(frame.axis(titled(quantity, fitted.unit)), density, caption)
    figure.columns(edges[:-1], edges[1:], heights, Pen(SILVER, "Specimens"))
    figure.line(x, np.exp(profile.log_density(x)), pen.named("Fit"))
    return figure


def _frame(fitted: FittedSample, inner: Steps) -> Frame:
    """Around the data, and around the fit too unless most of that lies beyond all that was seen."""
    least, most = (float(np.min(each)) for each in fitted.observed.extent)
    low, high = fitted.member.quantile(np.array([0.003, 0.997]))
    is_log = Frame.around([fitted.member]).is_log and least > 0
    if is_log:
        return Frame(
            max(min(low, least), least / 100) / 2, min(max(high, most), 100 * most) * 2, is_log
        )
    reach = (most - least or abs(most) or 1.0) * (0.6 if inner.masses.sum() > 0.5 else 0.2)
    first, last = max(min(low, least), least - reach), min(max(high, most), most + reach)
    margin = max(0.08 * (last - first), 1e-12 * abs(last))
    return Frame(first - margin, last + margin, is_log)


def _edges(fitted: FittedSample, inner: Steps, is_log: bool) -> Array:
    """The data's own bins if they came in few, and else round ones."""
    ends = np.unique([inner.lower, inner.upper])
    if not len(ends) or (np.all(inner.lower < inner.upper) and len(ends) <= 2 * _MOST_BINS):
        return ends
    seen = np.sum(fitted.observed.exact.count + fitted.observed.between.count)
    count = int(min(2.5 * seen ** (1 / 3), len(ends) + 1, _MOST_BINS)) or 1
    least, most = (float(np.min(each)) for each in fitted.observed.extent)
    low, high = (ends[0], ends[-1]) if len(ends) > 1 else (least, most)
    if is_log:
        return np.unique(np.geomspace(low, high, count + 1))
    if high - low <= 1e-11 * abs(high):
        return np.unique([low, high])
    step = round_step((high - low) / count / 1.4)
    start = step * np.floor(low / step)
    grain = np.diff(ends).min(initial=high - low)
    if fitted.observed.exact.rows and seen > 1.5 * len(ends) > 2 and grain > step / 50:
        # Rounded values: unless each bin holds as many marks of their scale, the bars form a comb.
        step, start = grain * max(1, round(step / grain)), low - grain / 2
    edges = start + step * np.arange(int((high - start) / step + 1e-9) + 2)
    edges[0] = min(edges[0], low)
    # Nothing is known beyond a censored end, so a bar that reached past it would be too low.
    if fitted.observed.right.rows and edges[-1] > most:
        edges = np.concatenate([edges[:1], edges[1:][edges[1:] < most - step / 2], [most]])
    return np.asarray(edges)


def _shares(inner: Steps, edges: Array) -> Array:
    """Each bin's probability. A mass that lies in an interval is spread evenly over it."""
    exact = inner.lower == inner.upper
    shares = np.histogram(inner.lower[exact], edges, weights=inner.masses[exact])[0]
    if exact.all():
        return np.asarray(shares, dtype=float)
    lower, upper, masses = (each[~exact] for each in inner)
    after = np.cumsum(masses)
    below = np.interp(edges, np.ravel([lower, upper], "F"), np.ravel([after - masses, after], "F"))
    return np.asarray(shares + np.diff(below))
