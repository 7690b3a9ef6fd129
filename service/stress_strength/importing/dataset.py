"""A dataset as it is stored: the sample in the form that requests have, and its summary."""

from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from stress_strength.compute.arrays import finite_or_none, quiet
from stress_strength.compute.outcomes import Caveat
from stress_strength.importing import limits
from stress_strength.importing.findings import Detected, Findings
from stress_strength.importing.observations import Observations, open_ends
from stress_strength.importing.refusals import TooLargeError

# Up to here a counted value is written out, so that it gives the same sample as repeated rows.
_MOST_WRITTEN_OUT = 100_000


@dataclass(frozen=True)
class Summary:
    """Numbers of observations, and the range of the numbers given.

    `mean` and `sd` are null unless every observation is exact, since they would be biased.
    """

    count: int
    exact: int
    right_censored: int
    left_censored: int
    interval_censored: int
    minimum: float
    maximum: float
    mean: float | None
    sd: float | None


@dataclass(frozen=True)
class Dataset:
    unit: str | None
    sample: dict[str, Any]
    series: dict[str, list[float]] | None
    summary: Summary
    detected: Detected
    warnings: list[Caveat]

    def as_json(self) -> dict[str, Any]:
        """Unlike `asdict`, this does not copy the sample number by number."""
        return vars(self) | {
            "summary": asdict(self.summary),
            "detected": asdict(self.detected),
            "warnings": list(map(asdict, self.warnings)),
        }


def dataset_of(seen: Observations, unit: str | None, findings: Findings) -> Dataset:
    return Dataset(
        unit, _sample(seen), _series(seen), _summary(seen), findings.detected, findings.warnings
    )


def dataset_of_sample(sample: dict[str, Any], unit: str | None) -> Dataset:
    """For a valid sample with all four of its lists, which is kept as it is."""
    values, right, left = (sample[name] for name in ("values", "right_censored", "left_censored"))
    groups = [group for group in sample["groups"] if group["count"]]
    lower = [*values, *right, *[None] * len(left), *(group["lower"] for group in groups)]
    upper = [*values, *[None] * len(right), *left, *(group["upper"] for group in groups)]
    counts = [1] * (len(lower) - len(groups)) + [group["count"] for group in groups]
    seen = Observations(
        *open_ends(np.array(lower, float), np.array(upper, float)), np.array(counts, float)
    )
    return Dataset(unit, sample, None, _summary(seen), Detected(format="json"), [])


def _sample(seen: Observations) -> dict[str, Any]:
    lower, upper, counts = seen.lower, seen.upper, seen.counts.astype(np.int64)
    grouped = np.isfinite(lower) & np.isfinite(upper) & (lower != upper)
    if counts[~grouped].sum() > _MOST_WRITTEN_OUT:
        grouped |= counts > 1
    sample: dict[str, Any] = {}
    for name, ends, chosen in (
        ("values", lower, lower == upper),
        ("right_censored", lower, np.isinf(upper)),
        ("left_censored", upper, np.isinf(lower)),
    ):
        sample[name] = np.repeat(ends[chosen & ~grouped], counts[chosen & ~grouped]).tolist()
    sample["groups"] = [
        {"lower": finite_or_none(low), "upper": finite_or_none(high), "count": int(count)}
        for low, high, count in zip(lower[grouped], upper[grouped], counts[grouped], strict=True)
    ]
    return sample


def _series(seen: Observations) -> dict[str, list[float]] | None:
    if seen.times is None:
        return None
    if seen.counts.sum() > limits.ROWS:
        raise TooLargeError(f"A series over time may have at most {limits.ROWS:,} observations.")
    counts = seen.counts.astype(np.int64)
    return {
        "times": np.repeat(seen.times, counts).tolist(),
        "values": np.repeat(seen.lower, counts).tolist(),
    }


@quiet
def _summary(seen: Observations) -> Summary:
    lower, upper, counts = seen.lower, seen.upper, seen.counts
    count, exact, right, left = (
        int(counts[chosen].sum())
        for chosen in (counts > 0, lower == upper, np.isinf(upper), np.isinf(lower))
    )
    ends = np.concatenate([lower[np.isfinite(lower)], upper[np.isfinite(upper)]])
    mean = sd = np.nan
    if exact == count:
        mean = np.average(lower, weights=counts)
        sd = np.sqrt(np.sum(counts * (lower - mean) ** 2) / (count - 1))
    return Summary(
        count=count,
        exact=exact,
        right_censored=right,
        left_censored=left,
        interval_censored=count - exact - right - left,
        minimum=float(ends.min()),
        maximum=float(ends.max()),
        mean=finite_or_none(mean),
        sd=finite_or_none(sd),
    )
