"""Our distributions as the peers write them."""

from typing import Any

import numpy as np
import openturns as ot
from scipy import stats

_OPENTURNS = {
    "normal": lambda d: ot.Normal(d.mean, d.sd),
    "lognormal": lambda d: ot.LogNormal(d.log_mean, d.log_sd, d.location),
    "exponential": lambda d: ot.Exponential(1 / d.scale, d.location),
    "weibull": lambda d: ot.WeibullMin(d.scale, d.shape, d.location),
    "gamma": lambda d: ot.Gamma(d.shape, 1 / d.scale, d.location),
    "laplace": lambda d: ot.Laplace(d.location, 1 / d.scale),
    "gumbel_max": lambda d: ot.Gumbel(d.scale, d.location),
    "uniform": lambda d: ot.Uniform(d.lower, d.upper),
}
_SCIPY = {
    "normal": lambda d: stats.norm(d.mean, d.sd),
    "lognormal": lambda d: stats.lognorm(d.log_sd, d.location, np.exp(d.log_mean)),
    "exponential": lambda d: stats.expon(d.location, d.scale),
    "weibull": lambda d: stats.weibull_min(d.shape, d.location, d.scale),
    "gamma": lambda d: stats.gamma(d.shape, d.location, d.scale),
    "laplace": lambda d: stats.laplace(d.location, d.scale),
    "gumbel_max": lambda d: stats.gumbel_r(d.location, d.scale),
    "uniform": lambda d: stats.uniform(d.lower, d.upper - d.lower),
}
SHARED_FAMILIES = _OPENTURNS.keys()


def to_openturns(member: Any) -> Any:
    return _OPENTURNS[member.name](member)


def to_scipy(member: Any) -> Any:
    return _SCIPY[member.name](member)


def to_reliability(member: Any) -> Any:
    from reliability import Distributions as theirs

    return {
        "normal": lambda d: theirs.Normal_Distribution(d.mean, d.sd),
        "lognormal": lambda d: theirs.Lognormal_Distribution(d.log_mean, d.log_sd, d.location),
        "exponential": lambda d: theirs.Exponential_Distribution(1 / d.scale, d.location),
        "weibull": lambda d: theirs.Weibull_Distribution(d.scale, d.shape, d.location),
        "gamma": lambda d: theirs.Gamma_Distribution(d.scale, d.shape, d.location),
    }[member.name](member)
