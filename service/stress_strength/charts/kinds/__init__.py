"""One module a kind, named as the kind's own, with `charts(request, result)`."""

from typing import Any

from stress_strength.charts.chart import Chart
from stress_strength.charts.discovery import module_for


def charts_of(kind: str, request: Any, result: Any) -> list[Chart]:
    """The most telling first; none for a kind that has no module here."""
    module = module_for(__name__, kind)
    return module.charts(request, result) if module else []
