"""Which rows are data, and that every other row is accounted for."""

import pytest

from tests.importing.helpers import SIX, left_out, read, refusal, warned

THREE = SIX[:3]
ROWS = "S1,512.4\nS2,498.7\nS3,530.1\n"
TABLE = "Specimen,Strength\n" + ROWS


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Report 2024\n\n" + TABLE, {"above_table": [1]}),
        ("Report\nid,cycles\n" + ROWS, {"above_table": [1]}),
        ("Speed:,5\n\nMean stress\n512.4\n498.7\n530.1", {"above_table": [1]}),
        ("Temp,23\nNo,x\n,[kN]\n1,512.4\n2,498.7\n3,530.1", {"above_table": [1]}),
        ("Pull test\n" + ROWS, {"above_table": [1]}),
        ("Operator,Kim\nTemperature,23\n" + TABLE, {"above_table": [1, 2]}),
        ("Speed:,5\n\nA,B\n" + ROWS, {"above_table": [1]}),
        ("Rows,3\n\nStrength\n512.4\n498.7\n530.1", {"above_table": [1]}),
        ("Details,Values\n" + TABLE, {"above_table": [1]}),
        (TABLE + "Total,1541.2", {"summary": [5]}),
        (TABLE + "\nMEAN:,513.7\nStd. Dev.,15.7\nn,3", {"empty": [5], "summary": [6, 7, 8]}),
        (TABLE + "Min,498.7\nMax,530.1", {"summary": [5, 6]}),
        (TABLE + "Mean,513.7\nB-basis,450", {"summary": [5, 6]}),
        ("x\n512.4\n498.7\n530.1\nTotal,1541.2", {"summary": [5]}),
        ("status,x\nF,512.4\nF,498.7\nF,530.1\nTotal,1541.2", {"summary": [5]}),
        (TABLE + ",1541.2", {"summary": [5]}),
        (TABLE + "Keskiarvo,513.7\nKeskihajonta,15.7", {"summary": [5, 6]}),
        ("x,id\n512.4,S1\n498.7,S2\n530.1,S3\n513.73,Mean", {"summary": [5]}),
        ("x\n512.4\n498.7\n530.1\nMean\n513.7", {"summary": [5, 6]}),
        ("id,x\nS1,512.4\nS2,498.7\nBatch A mean,505.55\nS3,530.1", {"summary": [4]}),
        ("id,x\nS1,512.4\nid,x\nS2,498.7\nS3,530.1", {"repeated_header": [3]}),
        ("id,x\nS1,512.4\nS9,\nS2,498.7\nS3,530.1", {"no_value": [3]}),
        ("specimen,strength\nA,\nB,512.4\nC,498.7\nD,530.1", {"no_value": [2]}),
        ("id,x\nS1,512.4\n# S9,100\nS2,498.7\nS3,530.1", {"note": [3]}),
        (TABLE + "End of report", {"note": [5]}),
        ("x\n512.4\n498.7\n530.1\n\nExported by Kim", {"empty": [5], "note": [6]}),
    ],
)
def test_rows_that_are_not_data_are_left_out_and_listed(text, expected):
    dataset = read(text)
    assert (dataset.sample["values"], left_out(dataset)) == (THREE, expected)
    if expected.keys() - {"above_table", "empty"}:
        assert "rows_left_out" in warned(dataset)


@pytest.mark.parametrize(
    "text",
    [
        "operator,x\nAnna,512.4\nKim,498.7\nMax,530.1",
        "kind,x\nmean,512.4\nmean,498.7\nmean,530.1",
        "id,x,finish\nS1,512.4,good\nS2,498.7,average\nS3,530.1,poor",
        "id,x\nSD-1,512.4\nHD-1,498.7\nHD-2,530.1",
        "id,x\n#1,512.4\n#2,498.7\n#3,530.1",
        "id,x,,\nS1,512.4,Mean,513.7\nS2,498.7,SD,15.7\nS3,530.1,,",
    ],
)
def test_data_that_resembles_a_summary_is_kept(text):
    dataset = read(text, column="x")
    assert (dataset.sample["values"], left_out(dataset)) == (THREE, {})


def test_a_last_row_without_a_remark_may_equal_the_mean():
    dataset = read("id,x,note\nS1,4,ok\nS2,5,ok\nS3,6,ok\nS4,5,")
    assert (dataset.sample["values"], warned(dataset)) == ([4, 5, 6, 5], [])


@pytest.mark.parametrize("text", ["512.4\n498.7\n530.1\n1541.2", TABLE + "Limit,450"])
def test_a_doubtful_last_row_is_kept_with_a_warning(text):
    dataset = read(text)
    assert (dataset.summary.count, warned(dataset)) == (4, ["possible_summary_row"])


BAD = ["abc", "n/a", "NaN", "inf", "#DIV/0!", "ca. 512", "51x2.4", "5.1.2", "(530.1)", "530.1-"]


@pytest.mark.parametrize("cell", [*BAD, "1e999", "10²", "1_000", "12 kN", "2024-05-12"])
@pytest.mark.parametrize("position", [0, 1, 3])
@pytest.mark.parametrize("labels", [True, False])
def test_a_bad_cell_is_named_by_row_and_column(cell, position, labels):
    cells = [*map(str, THREE)]
    cells.insert(position, cell)
    lines = [f"S{i},{c}" if labels else c for i, c in enumerate(cells)]
    error = refusal("\n".join(["id,Strength (MPa)" if labels else "Strength (MPa)", *lines]))
    assert (error.row, error.column) == (position + 2, "Strength (MPa)")
    assert f"Row {position + 2}" in error.message
    assert cell in error.message


@pytest.mark.parametrize("cell", BAD[1:])
def test_a_bad_first_value_is_not_taken_for_the_header(cell):
    assert refusal(f"{cell}\n498.7\n530.1").row == 1


@pytest.mark.parametrize(
    ("text", "row"),
    [
        ("x\nabc\n1.5\n2.5", 2),
        ("name,x\nfoo,oops\nbar,498\nbaz,512", 2),
        ("Sample,Strength\nalpha,512\nbeta,498\ngamma,no value\ndelta,500", 4),
        ("Material,Rp\nSteel,512\nAlu,broken\nS355,500", 3),
        ("512.4, 498.7, 5x0.1, 505.9", 1),
    ],
)
def test_a_row_of_words_among_the_data_is_not_taken_for_the_header(text, row):
    assert refusal(text).row == row


def test_a_second_table_is_not_merged_with_the_first():
    assert refusal(TABLE + "\nSpecimen,Stress\nS1,300.5\nS2,310.5").row == 6


def test_columns_named_by_numbers():
    assert read("Specimen,20,40\nS1,5.5,4.5\nS2,5.6,4.6", column="40").summary.count == 2
    assert read("10 mm,20 mm\n5.5,4.5\n5.6,4.6", column="20 mm").sample["values"] == [4.5, 4.6]
    assert read("20;40\n5.5;4.5", column="40", header_row=1).sample["values"] == [4.5]


def test_header_row_settles_where_the_table_begins():
    text = "Batch,Size\n7,3\n8,4\n" + TABLE
    assert read(text, header_row=4).sample["values"] == THREE
    assert refusal(text, header_row=40).option == "header_row"
