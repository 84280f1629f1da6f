"""An xlsx workbook as rows of cells.

A workbook is a zip archive of XML files, which are called its parts. One part is an index of the
sheets, and each sheet has a part of its own. The sizes are checked in the archive itself, before
openpyxl spends time and memory on reading the cells.
"""

import functools
import io
import posixpath
import re
import warnings
from collections.abc import Iterator
from typing import TYPE_CHECKING
from xml.etree import ElementTree
from zipfile import BadZipFile, ZipFile

from . import raw_rows
from .raw_rows import Cell, FilePath, Percentage, RawRows, count_filled

if TYPE_CHECKING:
    from openpyxl.cell.read_only import ReadOnlyCell
    from openpyxl.worksheet._read_only import ReadOnlyWorksheet

# A small archive can unpack to a huge one. It may unpack to this many times `MOST_BYTES`.
MOST_EXPANSION = 8
# A sheet's cells are counted by their closing tags, in pieces of this size.
CHUNK_BYTES = 2**20
CELL_END = re.compile(rb"</(?:\w+:)?c>")
# Two of openpyxl's codes for the type of a cell. A cell with no value has the type of a number.
FORMULA_TYPE = "f"
NUMBER_TYPE = "n"
STRICT_NAMESPACE = "{http://purl.oclc.org/ooxml/"
# Some instruments write a background with no pattern, on which openpyxl fails.
EMPTY_FILL = re.compile(rb"<((?:\w+:)?)fill\s*(?:/>|>\s*</\1fill>)")
COMPLETE_FILL = rb"<\1fill><\1patternFill/></\1fill>"
# XML cannot hold control characters, so a workbook writes a carriage return as _x000D_.
ESCAPED_CONTROL = re.compile(r"_x(00[01][0-9A-Fa-f])_")
# In a number's format, a percent sign in quotes or after a backslash does not scale the number.
LITERAL_TEXT = re.compile(r'"[^"]*"|\\.')


def read_workbook(content: bytes, sheet: str | None, path: FilePath) -> RawRows:
    """The cells of the named sheet, or else of the only one with a table, or else of the first."""
    try:
        # openpyxl warns about styles and the like, which are not used here.
        with warnings.catch_warnings(action="ignore"):
            all_names, grids = _read_sheets(content, sheet)
    except (BadZipFile, KeyError, OSError, SyntaxError, TypeError, ValueError) as error:
        raise ValueError(f"{path} cannot be read as an xlsx workbook: {error}") from None
    if not grids:
        raise ValueError(f"sheet must be one of {all_names}, got {sheet!r}")

    with_tables = [name for name, grid in grids.items() if _holds_a_table(grid)]
    if len(with_tables) > 1:
        raise ValueError(f"{path} has tables in the sheets {with_tables}: choose one with sheet=")
    candidates = with_tables or list(grids)
    return grids[candidates[0]]


def _holds_a_table(grid: RawRows) -> bool:
    """Whether several rows have several cells each, which a sheet of notes does not."""
    wide_rows = [row for row in grid if count_filled(row) > 1]
    return len(wide_rows) > 1


def _read_sheets(content: bytes, wanted: str | None) -> tuple[list[str], dict[str, RawRows]]:
    """Every sheet's name, and the cells of the one that is `wanted` or of all that are visible."""
    import openpyxl

    archive = ZipFile(io.BytesIO(content))
    _refuse_large_archive(archive)
    _refuse_open_document(archive)
    index_part = _links(archive, "")["officeDocument"]
    index = ElementTree.fromstring(archive.read(index_part))
    if index.tag.startswith(STRICT_NAMESPACE):
        raise ValueError("it is in the format Strict Open XML. Save it as a plain xlsx, or as CSV.")
    sheet_parts = _links(archive, index_part)

    chosen = []
    for entry in index.iterfind(".//{*}sheet"):
        if _is_chosen(entry, wanted):
            _refuse_large_sheet(archive, sheet_parts[_link_id(entry)])
            chosen.append(entry.attrib["name"])

    content = _with_fills_completed(archive, sheet_parts.get("styles")) or content
    # openpyxl gives either a formula's stored value or its text, so the workbook is opened twice.
    values = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
    formulas = openpyxl.load_workbook(io.BytesIO(content), read_only=True)
    uncalculated = _awaits_calculation(index)
    grids = {}
    for sheet in values.worksheets:
        if sheet.title in chosen:
            rows = _read_rows(sheet, formulas[sheet.title], uncalculated)
            grids[sheet.title] = raw_rows.tidy_rows(rows, "a sheet")
    return values.sheetnames, grids


def _is_chosen(entry: ElementTree.Element, wanted: str | None) -> bool:
    """Whether an entry of the index is the `wanted` sheet, or a visible one if none is named."""
    name = entry.attrib["name"]
    if wanted is None:
        return entry.get("state", "visible") == "visible"
    return name == wanted


def _link_id(entry: ElementTree.Element) -> str:
    """The id of the link to a sheet's part. The attribute is called "{some namespace}id"."""
    for key, value in entry.attrib.items():
        if key.endswith("}id"):
            return value
    raise ValueError(f"the sheet {entry.get('name')!r} has no link to its cells")


def _links(archive: ZipFile, part: str) -> dict[str, str]:
    """The parts of the archive that `part` links to, by each link's id and also by its type."""
    folder, name = posixpath.split(part)
    links_part = posixpath.join(folder, "_rels", f"{name}.rels")
    links = {}
    for link in ElementTree.fromstring(archive.read(links_part)):
        target = posixpath.join(folder, link.attrib["Target"])
        target = posixpath.normpath(target).lstrip("/")
        links[link.attrib["Id"]] = target
        link_type = posixpath.basename(link.attrib["Type"])
        links[link_type] = target
    return links


def _refuse_large_archive(archive: ZipFile) -> None:
    size = sum(part.file_size for part in archive.infolist())
    if size > MOST_EXPANSION * raw_rows.MOST_BYTES:
        raise ValueError(f"it unpacks to {size:,} bytes, past the limit")


def _refuse_open_document(archive: ZipFile) -> None:
    if "content.xml" in archive.namelist():
        raise ValueError("it is an OpenDocument file (.ods). Save it as xlsx, or as CSV.")


def _with_fills_completed(archive: ZipFile, styles_part: str | None) -> bytes | None:
    """A copy of the workbook in which no fill is empty, or None if it has no such fill."""
    if styles_part not in archive.namelist():
        return None
    styles, count = EMPTY_FILL.subn(COMPLETE_FILL, archive.read(styles_part))
    if not count:
        return None
    mended = io.BytesIO()
    with ZipFile(mended, "w") as copy:
        for part in archive.namelist():
            copy.writestr(part, styles if part == styles_part else archive.read(part))
    return mended.getvalue()


def _refuse_large_sheet(archive: ZipFile, part: str) -> None:
    """Count a sheet's cells in its raw text, which is many times quicker than reading them."""
    count = 0
    with archive.open(part) as xml:
        chunk = xml.read(CHUNK_BYTES)
        while chunk:
            count += len(CELL_END.findall(chunk))
            raw_rows.require_few_cells(count, "a sheet")
            chunk = xml.read(CHUNK_BYTES)


def _awaits_calculation(index: ElementTree.Element) -> bool:
    """Whether the workbook asks Excel to calculate it when it is opened.

    A program that cannot calculate asks for that, and meanwhile stores 0 for each formula.
    """
    settings = index.find("{*}calcPr")
    if settings is None:
        return False
    return settings.get("fullCalcOnLoad") in ("1", "true")


def _read_rows(
    values: "ReadOnlyWorksheet", formulas: "ReadOnlyWorksheet", uncalculated: bool
) -> Iterator[list[Cell | None]]:
    """The rows of one sheet, each without the empty cells at its end."""
    # Some programs state a wrong size for a sheet, and openpyxl would believe it.
    values.reset_dimensions()
    formulas.reset_dimensions()
    for stored_row, written_row in zip(values.iter_rows(), formulas.iter_rows()):
        pairs = zip(stored_row, written_row)
        row = [_read_cell(stored, written, uncalculated) for stored, written in pairs]
        while row and row[-1] is None:
            row.pop()
        yield row


def _read_cell(stored: "ReadOnlyCell", written: "ReadOnlyCell", uncalculated: bool) -> Cell | None:
    """The value of a cell. A formula that was never calculated has none, and stays as its text."""
    if written.data_type != FORMULA_TYPE:
        return _value(stored)
    has_no_value = stored.value is None and stored.data_type == NUMBER_TYPE
    # In a cell that is formatted as a date, the stored 0 is read as a time.
    has_placeholder = uncalculated and (not stored.value or stored.is_date)
    if has_no_value or has_placeholder:
        # An array formula is an object that has its text as an attribute.
        return getattr(written.value, "text", None) or str(written.value)
    return _value(stored)


def _value(cell: "ReadOnlyCell") -> Cell | None:
    """A boolean becomes the word that a CSV file has for it, so that it cannot pass for 0 or 1."""
    if isinstance(cell.value, bool):
        return str(cell.value).upper()
    if isinstance(cell.value, int | float) and _is_percent_format(cell.number_format):
        return Percentage(cell.value)
    return _unescaped(cell.value)


@functools.cache
def _is_percent_format(number_format: str) -> bool:
    return "%" in LITERAL_TEXT.sub("", number_format)


def _unescaped(value: Cell | None) -> Cell | None:
    """Text with its control characters restored. A line ends in one way only, as in a CSV file."""
    if not isinstance(value, str) or "_x00" not in value:
        return value
    text = ESCAPED_CONTROL.sub(lambda match: chr(int(match[1], 16)), value)
    return text.replace("\r\n", "\n").replace("\r", "\n")
