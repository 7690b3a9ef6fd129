"""Reliability as P(strength > stress), to a relative 1e-10 in both tails."""

from stress_strength.compute.interference.pair import Ties, interfere, safety_factor
from stress_strength.compute.interference.result import Interference, Method

__all__ = ["Interference", "Method", "Ties", "interfere", "safety_factor"]
