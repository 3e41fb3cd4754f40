"""The largest input that the readers accept: well above real use, well below a full memory."""

FILE_BYTES = 500_000_000
FILTERED_FILE_BYTES = 4_000_000_000  # Google's global mobility file is filtered as it is read
WORKBOOK_BYTES = 300_000_000  # unpacked; about seven million cells
SHEET_CELLS = 20_000_000  # blanks among them, since a sheet is held as a rectangle
R_TEXTS = 5_000_000  # cells of text in an R file, each of which takes about 500 bytes to read
CELL_CHARACTERS = 131_072  # the csv module's own
ROWS = 5_000_000
COLUMNS = 5_000
CELLS = 100_000_000
PLACES = 200  # regions or sites
SERIES_DAYS = 3_660
