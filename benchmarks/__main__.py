"""python -m benchmarks [NAME ...]: with no name, all but those that take many minutes."""

import importlib
import os
import platform
import sys
from importlib.metadata import version

USUAL = ("pairs", "fits", "monte-carlo", "limit-states", "analyses", "service")
ON_REQUEST = ("datasets", "load", "sampling-coverage", "sizes")
_PACKAGES = ("numpy", "scipy", "openturns", "surpyval", "reliability")


def main(names: list[str]) -> None:
    if not set(names) <= {*USUAL, *ON_REQUEST}:
        sys.exit(f"Choose from: {', '.join(USUAL + ON_REQUEST)}")
    # One thread each, for us and for the peers. This must come before numpy is imported.
    os.environ.update(
        OPENBLAS_NUM_THREADS="1", OMP_NUM_THREADS="1", OPENTURNS_NUM_THREADS="1", MPLBACKEND="agg"
    )
    versions = ", ".join(f"{name} {version(name)}" for name in _PACKAGES)
    print(f"{os.cpu_count()} cores, Python {platform.python_version()}, {versions}")
    for name in names or USUAL:
        print(f"\n## {name}")
        importlib.import_module(f"benchmarks.{name.replace('-', '_')}").main()


if __name__ == "__main__":
    main(sys.argv[1:])
