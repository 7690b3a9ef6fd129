import datetime
import io
import struct
import zipfile

import pytest

from stress_strength.importing import limits
from stress_strength.importing.refusals import TooLargeError
from tests.importing.helpers import SIX, choices, file, left_out, read, refusal, xlsx

TABLE = [["Specimen", "Strength [MPa]"], *([f"S{i}", value] for i, value in enumerate(SIX))]


@pytest.mark.parametrize("kind", ["xlsx", "xls", "ods"])
def test_each_format_gives_the_same_sample(kind):
    rows = [["Pull test"], [], *TABLE, ["Mean", "=AVERAGE(B4:B9)"]]
    dataset = read(xlsx(Results=rows) if kind == "xlsx" else file(f"pull_test.{kind}"))
    assert (dataset.sample["values"], dataset.unit) == (SIX, "MPa")
    assert (dataset.detected.format, dataset.detected.sheet) == (kind, "Results")
    assert left_out(dataset) == {"above_table": [1], "summary": [10]}


def test_the_one_sheet_with_data_is_read():
    book = xlsx(Notes=[["Revision", 2]], Data=TABLE, Old=TABLE[:4], Blank=[], hidden=["Old"])
    dataset = read(book)
    assert dataset.sample["values"] == SIX
    assert dataset.detected.unused_sheets == ["Notes", "Old", "Blank"]


def test_several_sheets_with_data_are_asked_for():
    book = xlsx(Strength=TABLE, Stress=TABLE[:4])
    error = refusal(book)
    assert (error.option, choices(error)) == ("sheet", ["Strength", "Stress"])
    assert read(book, sheet="stress").summary.count == read(book, sheet="2").summary.count == 3
    assert refusal(book, sheet="Load").option == "sheet"


def test_numbers_keep_every_digit_and_text_is_read_beside_them():
    values = read(xlsx(Data=[["x"], [1 / 3], [1.234], [" 2,5"], [7]])).sample["values"]
    assert values == [1 / 3, 1.234, 2.5, 7]


@pytest.mark.parametrize("cell", ["#DIV/0!", "=1+1", datetime.date(2024, 5, 12), True])
def test_a_bad_cell_is_named_as_the_sheet_numbers_it(cell):
    error = refusal(xlsx(Data={"C4": 5.5, "C5": 6.5, "C6": cell, "C7": 7.5}))
    assert (error.row, error.column) == (6, "3")


def zip_bomb():
    buffer = io.BytesIO()
    with (
        zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("xl/sharedStrings.xml", "w") as part,
    ):
        for _ in range(limits.UNPACKED_BYTES // 10**7 + 1):
            part.write(bytes(10**7))
    return buffer.getvalue()


def test_a_zip_bomb_is_refused_even_if_it_lies_about_its_size():
    bomb = bytearray(zip_bomb())
    with pytest.raises(TooLargeError, match="Unpacked"):
        read(bytes(bomb))
    struct.pack_into("<I", bomb, bomb.rindex(b"PK\x01\x02") + 24, 1000)
    assert "damaged" in refusal(bytes(bomb)).message


# The library refuses the first itself. The second would take 3 GB, which the cap on memory stops.
@pytest.mark.parametrize("corner", ["XFD1048576", "CQ1048576", "xls"])
def test_a_cell_in_the_far_corner_is_refused(corner):
    book = file("far_corner.xls") if corner == "xls" else xlsx(Data={"A1": 1.5, corner: 2.5})
    with pytest.raises(TooLargeError, match="stray cells"):
        read(book)


@pytest.mark.parametrize("name", ["pull_test.xls", "pull_test.ods"])
def test_a_cut_off_workbook_is_refused(name):
    assert "damaged" in refusal(file(name)[:700]).message
