"""The steps from a file to a dataset."""

from stress_strength.importing.dataset import Dataset, dataset_of
from stress_strength.importing.decoding import decode
from stress_strength.importing.delimited import split_text
from stress_strength.importing.findings import Detected, Findings
from stress_strength.importing.observations import read_observations
from stress_strength.importing.options import Options
from stress_strength.importing.refusals import FileError, quoted
from stress_strength.importing.roles import Roles, assign_roles
from stress_strength.importing.summary_rows import leave_out_labelled
from stress_strength.importing.table import Table, build_table
from stress_strength.importing.workbook import Sheet, read_sheet, warn_of_hidden, workbook_format


def read_dataset(data: bytes, options: Options) -> Dataset:
    """Raises `FileError` if the file is faulty or ambiguous, or `TooLargeError`."""
    if not data.strip():
        raise FileError("The file is empty. Send a table with at least one number.")
    findings = Findings(Detected(format=workbook_format(data) or "text"))
    table, sheet = _table(data, options, findings)
    leave_out_labelled(table, options.status_column, findings)
    roles = assign_roles(table, options, findings)
    observations = read_observations(table, roles, options, findings)
    if sheet:
        warn_of_hidden(sheet, table.row_numbers, findings)
    findings.detected.time_unit = roles.time_column.unit if roles.time_column else None
    return dataset_of(observations, _unit(roles, options.unit, findings), findings)


def _table(data: bytes, options: Options, findings: Findings) -> tuple[Table, Sheet | None]:
    if findings.detected.format == "text":
        text = decode(data, options.encoding, findings)
        rows, findings.detected.separator = split_text(text, options)
        return build_table(rows, options, findings), None
    sheet = read_sheet(data, options.sheet, findings)
    return build_table(sheet.rows, options, findings, sheet.columns_before), sheet


def _unit(roles: Roles, given: str | None, findings: Findings) -> str | None:
    units = list(dict.fromkeys(column.unit for column in roles.measured() if column.unit))
    if len(units) > 1:
        raise FileError(
            f"The lower ends are in {quoted(units[0])} and the upper ends in {quoted(units[1])}. "
            "Give both in one unit."
        )
    if given and units and given != units[0]:
        findings.warn(
            "unit_differs",
            f"The file gives the unit {quoted(units[0])}, and `unit` says {quoted(given)}. "
            f"The values are labelled {quoted(given)} and were not converted.",
        )
    return given or next(iter(units), None)
