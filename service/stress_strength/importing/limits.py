"""How large a file may be. Together these bound the memory that one upload takes."""

UNPACKED_BYTES = 400_000_000
TEXT_BYTES = 200_000_000  # of a workbook's cells, written out
ROWS = 2_000_000
COLUMNS = 1_000
CELLS = 12_000_000
OBSERVATIONS = 1_000_000_000

WORKBOOK_MEMORY_BYTES = 1_500_000_000
WORKBOOK_SECONDS = 60
