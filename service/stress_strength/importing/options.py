"""What a caller may say about a file."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

DecimalMark: TypeAlias = Literal[".", ","]

# As an option's value: "there is no such thing in this file, whatever it looks like".
NONE = "none"


@dataclass(frozen=True)
class Options:
    """What is left as None is detected. A column is given by name, or by number from 1."""

    unit: str | None = None
    column: str | None = None
    time_column: str | None = None
    status_column: str | None = None
    censored_value: str | None = None
    count_column: str | None = None
    lower_column: str | None = None
    upper_column: str | None = None
    sheet: str | None = None
    separator: str | None = None
    decimal: DecimalMark | None = None
    encoding: str | None = None
    header_row: int | None = None
