"""Published structural reliability problems.

RP numbers are those of the Reliability Problems Repository, as OpenTURNS's otbenchmark 0.2.1
carries them. Its probabilities are used, except where a formula or quadrature gives the exact one.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import integrate, special, stats


@dataclass(frozen=True)
class Problem:
    name: str
    variables: dict[str, dict[str, Any]]
    strength: str
    stress: str
    failure_probability: float

    def request(self, **options: Any) -> dict[str, Any]:
        return {
            "variables": self.variables,
            "strength": self.strength,
            "stress": self.stress,
        } | options


def _normal(mean: float = 0, sd: float = 1) -> dict[str, Any]:
    return {"family": "normal", "mean": mean, "sd": sd}


def _units(count: int) -> dict[str, dict[str, Any]]:
    return {f"x{index}": _normal() for index in range(1, count + 1)}


def _rp28(x: float) -> float:
    return stats.norm.pdf(x, 78064, 11710) * stats.norm.cdf(
        np.sign(x) * (146.14 / x - 0.0104) / 0.00156
    )


PUBLISHED = [
    Problem(
        "RP14, shaft",
        {
            "x1": {"family": "uniform", "lower": 70, "upper": 80},
            "x2": _normal(39, 0.1),
            "x3": {"family": "gumbel_max", "mean": 1500, "sd": 350},
            "x4": _normal(400, 0.1),
            "x5": _normal(250_000, 35_000),
        },
        "x1",
        "32 / (pi * x2^3) * sqrt(x3^2 * x4^2 / 16 + x5^2)",
        7.7285e-4,
    ),
    Problem(
        "RP22, parabola", _units(2), "2.5 + 0.1 * (x1 - x2)^2", "(x1 + x2) / sqrt(2)", 4.2073055e-3
    ),
    Problem(
        "RP25, corner", _units(2), "max(x1^2 - 8 * x2 + 16, 32 - 16 * x1 + x2)", "0", 4.1485663e-5
    ),
    Problem(
        "RP28, product",
        {"x1": _normal(78064, 11710), "x2": _normal(0.0104, 0.00156)},
        "x1 * x2",
        "146.14",
        integrate.quad(_rp28, -4e4, 2e5, points=[0, 2e4, 6e4], epsabs=0)[0],
    ),
    Problem(
        "RP53, wavy",
        {"x1": _normal(1.5), "x2": _normal(2.5)},
        "sin(5 * x1 / 2) + 2",
        "(x1^2 + 4) * (x2 - 1) / 20",
        3.13e-2,
    ),
    Problem("RP75, two points", _units(2), "3", "x1 * x2", 9.8192987e-3),
    Problem(
        "RP107, ten variables", _units(10), "5 * sqrt(10)", " + ".join(_units(10)), stats.norm.sf(5)
    ),
    Problem(
        "RP111, four points",
        _units(2),
        "12.5",
        "abs(x1 * x2)",
        2 / np.pi * integrate.quad(special.k0, 12.5, 60, epsabs=0)[0],
    ),
    Problem(
        "Four-branch system",
        _units(2),
        "min(3 + 0.1 * (x1 - x2)^2 - abs(x1 + x2) / sqrt(2), 7 / sqrt(2) - abs(x1 - x2))",
        "0",
        2.2227951e-3,
    ),
]
