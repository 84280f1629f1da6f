"""An xlsx workbook as rows of cells."""

import io
import posixpath
import re
import warnings
from collections.abc import Iterator
from typing import Any
from xml.etree import ElementTree
from zipfile import BadZipFile, ZipFile

from . import raw_rows
from .raw_rows import RawRows

UNPACKED = 8  # a workbook may unpack to this many times `MOST_BYTES`
CELL_END = re.compile(rb"</(?:\w+:)?c>")


def read_workbook(content: bytes, sheet: str | None, path: Any) -> RawRows:
    """The named sheet, or else the only one that holds a table, or else the first."""
    try:
        with warnings.catch_warnings(action="ignore"):  # of styles and the like, which go unused
            names, sheets = _sheets(content, sheet)
    except (BadZipFile, KeyError, OSError, SyntaxError, ValueError) as error:
        raise ValueError(f"{path} cannot be read as an xlsx workbook: {error}") from None
    if not sheets:
        raise ValueError(f"sheet must be one of {names}, got {sheet!r}")
    tables = [name for name, grid in sheets.items() if _holds_a_table(grid)]
    if len(tables) > 1:
        raise ValueError(f"{path} has tables in the sheets {tables}: choose one with sheet=")
    return sheets[[*tables, *sheets][0]]


def _sheets(content: bytes, wanted: str | None) -> tuple[list[str], dict[str, RawRows]]:
    """Every sheet's name, and the cells of the one that is `wanted` or of all that are visible."""
    import openpyxl

    archive = ZipFile(io.BytesIO(content))
    size = sum(part.file_size for part in archive.infolist())
    if size > UNPACKED * raw_rows.MOST_BYTES:
        raise ValueError(f"it unpacks to {size:,} bytes, past the limit")
    index_name = _links(archive, "")["officeDocument"]
    index, parts = ElementTree.fromstring(archive.read(index_name)), _links(archive, index_name)
    names = []
    for entry in index.iterfind(".//{*}sheet"):
        name, visible = entry.attrib["name"], entry.get("state", "visible") == "visible"
        if name == wanted or (wanted is None and visible):
            link = next(value for key, value in entry.attrib.items() if key.endswith("}id"))
            _refuse_if_large(archive, parts[link])
            names.append(name)

    # A program that cannot calculate asks Excel to do so, and stores 0 for each formula meanwhile.
    settings = index.find("{*}calcPr")
    uncalculated = settings is not None and settings.get("fullCalcOnLoad") in ("1", "true")
    values = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
    formulas = openpyxl.load_workbook(io.BytesIO(content), read_only=True)
    return values.sheetnames, {
        page.title: raw_rows.tidy_rows(_rows(page, formulas[page.title], uncalculated), "a sheet")
        for page in values.worksheets
        if page.title in names
    }


def _links(archive: ZipFile, part: str) -> dict[str, str]:
    """The parts of the archive that `part` links to, by each link's id and by its type."""
    folder, name = posixpath.split(part)
    links = {}
    for link in ElementTree.fromstring(
        archive.read(posixpath.join(folder, "_rels", f"{name}.rels"))
    ):
        target = posixpath.normpath(posixpath.join(folder, link.attrib["Target"])).lstrip("/")
        links[link.attrib["Id"]] = links[posixpath.basename(link.attrib["Type"])] = target
    return links


def _refuse_if_large(archive: ZipFile, part: str) -> None:
    """Count a sheet's cells in its raw text, which is many times quicker than reading them."""
    count = 0
    with archive.open(part) as xml:
        while chunk := xml.read(2**20):
            count += len(CELL_END.findall(chunk))
            raw_rows.require_few_cells(count, "a sheet")


def _rows(values: Any, formulas: Any, uncalculated: bool) -> Iterator[list[Any]]:
    values.reset_dimensions()
    formulas.reset_dimensions()
    for cells, written in zip(values.iter_rows(), formulas.iter_rows()):
        row = [_value(cell, source, uncalculated) for cell, source in zip(cells, written)]
        while row and row[-1] is None:
            row.pop()
        yield row


def _value(cell: Any, source: Any, uncalculated: bool) -> Any:
    """A formula that was never calculated stays as its text, and is not taken for a value."""
    if source.data_type != "f":
        return cell.value
    has_no_value = cell.value is None and cell.data_type == "n"
    has_placeholder = uncalculated and (not cell.value or cell.is_date)
    if has_no_value or has_placeholder:
        return getattr(source.value, "text", None) or str(source.value)  # the first for an array
    return cell.value


def _holds_a_table(grid: RawRows) -> bool:
    return sum(len(row) - row.count("") > 1 for row in grid) > 1
