"""What a kind may add to its report and tables, in a module named as the kind's own.

Each of these functions of (request, result) is optional:
`method`: paragraphs on how the result was found.
`headline`: the figures to put first, by label, in place of the usual probabilities.
`tables`: better tables, each by the field of the result (a dotted path) that it stands in for.
None only leaves the field out.
"""

from typing import Any

from stress_strength.charts.discovery import module_for


def own(part: str, kind: str, request: Any, result: Any) -> Any:
    """What the kind's function of that name gives, or None if it has none."""
    function = getattr(module_for(__name__, kind), part, None)
    return function and function(request, result)
