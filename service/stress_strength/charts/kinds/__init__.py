"""One module a kind, named as the kind's own, with `charts(request, result)`."""

import importlib
import pkgutil
from typing import Any

from stress_strength.charts.chart import Chart

_MODULES = {module.name for module in pkgutil.iter_modules(__path__)}


def charts_of(kind: str, request: Any, result: Any) -> list[Chart]:
    """The most telling first; none for a kind that has no module here."""
    name = kind.replace("-", "_")
    if name not in _MODULES:
        return []
    return list(importlib.import_module(f"{__name__}.{name}").charts(request, result))
