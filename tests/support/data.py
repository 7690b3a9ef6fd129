"""Published data and reference values."""

import json
from pathlib import Path

import numpy as np

ROOT = Path(__file__).parents[2]


def reference(name):
    return json.loads((ROOT / "tests" / "reference" / f"{name}.json").read_text())


def measurements(name):
    """The last column of a file in examples/data."""
    path = ROOT / "examples" / "data" / f"{name}.csv"
    return np.loadtxt(path, delimiter=",", skiprows=1, usecols=-1)
