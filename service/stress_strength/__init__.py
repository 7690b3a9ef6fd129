"""Stress-strength reliability: a REST service, and in `compute` a plain Python library."""

from importlib.metadata import version

__version__ = version("stress-strength")
