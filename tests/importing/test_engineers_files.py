"""Whole files, as test machines and spreadsheets write them."""

import numpy as np
import pytest

from tests.importing.helpers import SIX, choices, file, left_out, read, refusal, sample, warned
from tests.support.data import ROOT, measurements

EXAMPLES = ROOT / "examples" / "data"


def test_german_test_machine_export():
    dataset = read(file("tensile_results_de.csv"), column="Zugfestigkeit")
    assert dataset.sample == sample(values=SIX)
    assert dataset.unit == "N/mm²"
    detected = dataset.detected
    assert (detected.encoding, detected.separator, detected.decimal) == ("cp1252", ";", ",")
    assert (detected.header_row, detected.unit_row, detected.rows_read) == (2, 3, 6)
    assert left_out(dataset) == {"above_table": [1], "summary": [10, 11]}
    assert "Mittelwert" in dataset.warnings[0].message
    assert dataset.summary.mean == pytest.approx(np.mean(SIX), rel=1e-14)
    assert dataset.summary.sd == pytest.approx(np.std(SIX, ddof=1), rel=1e-14)


def test_several_numeric_columns_are_listed():
    error = refusal(file("tensile_results_de.csv"))
    assert (error.option, choices(error)) == ("column", ["Querschnitt", "Zugfestigkeit"])


def test_one_column_of_decimal_commas_is_not_two_columns():
    dataset = read(file("one_column_decimal_comma.csv"))
    assert (dataset.sample, dataset.warnings) == (sample(values=SIX), [])


def test_unicode_text_from_a_spreadsheet():
    dataset = read(file("spreadsheet_unicode.txt"))
    assert (dataset.sample, dataset.unit) == (sample(values=SIX), "MPa")
    assert left_out(dataset) == {"above_table": [1], "empty": [7]}


def test_counts_of_failed_and_suspended():
    dataset = read(file("failed_and_suspended.csv"))
    assert dataset.sample == sample(values=[1210.5, 1305, 1305, 980], right_censored=[1400] * 4)
    assert (dataset.unit, dataset.summary.count, dataset.summary.mean) == ("kN", 8, None)


def test_bins_with_open_ends():
    dataset = read(file("start_end_frequency.csv"))
    assert dataset.sample == sample(
        values=[85, 85],
        left_censored=[80],
        right_censored=[86] * 3,
        groups=[{"lower": 80, "upper": 82, "count": 4}, {"lower": 82, "upper": 84, "count": 17}],
    )
    assert (dataset.summary.count, dataset.summary.interval_censored) == (27, 21)


def test_zero_and_one_are_never_guessed():
    options = {"column": "strength", "status_column": "flag"}
    error = refusal(file("zero_one_flag.csv"), **options)
    assert (error.option, choices(error)) == ("censored_value", ["1", "0", "none"])
    dataset = read(file("zero_one_flag.csv"), censored_value="0", **options)
    assert dataset.sample == sample(values=[512.4, 498.7, 505.9], right_censored=[530.1])


@pytest.mark.parametrize("name", [path.stem for path in sorted(EXAMPLES.glob("*fibre*.csv"))])
def test_published_strengths(name):
    dataset = read((EXAMPLES / f"{name}.csv").read_bytes())
    assert (dataset.sample["values"], warned(dataset)) == (measurements(name).tolist(), [])


def test_published_degradation_series():
    path = EXAMPLES / "solder_shear.csv"
    times, values = np.loadtxt(path, delimiter=",", skiprows=1, usecols=(1, 2), unpack=True)
    dataset = read(path.read_bytes(), time_column="miles")
    assert dataset.series == {"times": times.tolist(), "values": values.tolist()}
    assert (dataset.sample["values"], warned(dataset)) == (values.tolist(), [])
