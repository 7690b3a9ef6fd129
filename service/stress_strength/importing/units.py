"""Recognising units, in a column's name, in a row of their own or after a number."""

import re

_LISTED = (
    "Pa hPa kPa MPa GPa bar mbar psi ksi kpsi Msi N cN daN kN MN kgf gf lbf lb lbs kip kips "
    "Nm kNm Nmm g kg t m km cm mm µm μm um nm in ft mil s ms sec min h hr hrs d Hz kHz rpm "
    "V mV kV A mA kA W kW J kJ K °C °F ℃ ° % µε HV HB HRC МПа кН Н мм"
)
_SYMBOLS = _LISTED.split()
_CANONICAL = {symbol.casefold(): symbol for symbol in _SYMBOLS if symbol not in {"nm", "MN"}}
# Spelled out, these are as likely to be a column's name as its unit.
_WORDS = {
    "cycles",
    "hours",
    "minutes",
    "seconds",
    "days",
    "weeks",
    "years",
    "miles",
    "percent",
    "newton",
    "kilonewton",
    "megapascal",
}

_BRACKETED = re.compile(r"(.*?)\s*[(\[]\s*([^()\[\]]*?)\s*[)\]]", re.S)
_SUFFIX = re.compile(r"(?=(,\s*|\s*/\s*|\s+in\s+|_|\s)(\S+)$)", re.I)
_FACTOR = re.compile(r"(\D+?)(\^?-?[1-4]|[²³])?")
_LONGEST = 30


def is_symbol(text: str) -> bool:
    return text.casefold() not in _WORDS and known_unit(text) is not None


def known_unit(text: str) -> str | None:
    """The unit in its proper letter case, if it is made of known symbols."""
    if text.casefold() in _WORDS:
        return text.casefold()
    if len(text) > _LONGEST:
        return None
    parts = re.split(r"([/·*√])", text)
    for index in range(0, len(parts), 2):
        factor = _FACTOR.fullmatch(parts[index])
        if not factor or not (symbol := _symbol(factor[1])):
            return None
        if len(parts) == 1 and (factor[2] or "").isdecimal() and len(symbol) == 1:
            return None  # S1 and A2 are labels
        parts[index] = symbol + (factor[2] or "")
    return "".join(parts)


def _symbol(text: str) -> str | None:
    if text in _SYMBOLS or text in {"mPa", "mN", "MV", "MA", "MW", "mW", "Mm"}:
        return text
    return "N" if text == "n" else _CANONICAL.get(text.casefold()) if len(text) > 1 else None


def unit_in_cell(cell: str) -> str | None:
    """The unit in a cell of a row of units. "-" and "[-]" say that there is none."""
    text = cell.strip("()[] ")
    if not text.strip("-") or len(text) > _LONGEST:
        return None
    return known_unit(text) or text


def split_unit(title: str) -> tuple[str, str | None]:
    """A column's name and unit, from "Load (kN)", "Load, kN", "Load / kN" or "load_kn"."""
    if len(title) > 200:
        return title, None
    if found := _BRACKETED.fullmatch(title):
        name, text = found.groups()
        unit = known_unit(text)
        # Round brackets also hold remarks, as in "Strength (batch 2)".
        if unit or title.endswith("]") or re.fullmatch(r"\S*[/²³^°√·]\S*|-", text):
            return name, unit_in_cell(text)
        return title, None
    if len(title) > 2 and title.casefold() not in {"min", "bar"} and is_symbol(title):
        return title, known_unit(title)
    for found in _SUFFIX.finditer(title):
        joint, text = found.groups()
        if found.start() and (unit := known_unit(text)) and not _is_label(joint, unit):
            return title[: found.start()], unit
    return title, None


def _is_label(joint: str, unit: str) -> bool:
    """In "Batch A" and "load_min" the last word is no unit."""
    return joint in {" ", "_"} and (
        unit in {"min", "in", "bar"} or (len(unit) == 1 and unit != "N")
    )
