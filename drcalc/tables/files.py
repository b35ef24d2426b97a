"""Tells a file's format by what it holds, whatever its name, and has it read into grids."""

from __future__ import annotations

import io
import re
import zipfile
import zlib
from pathlib import Path

from drcalc.errors import InputError
from drcalc.project.text_files import decode, read_bytes
from drcalc.tables import routes, workbooks
from drcalc.tables.delimited import grid_from_text
from drcalc.tables.raw_grid import RawGrid

LARGEST_FILE = 64 * 2**20
LARGEST_UNPACKED = 256 * 2**20
TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods")
ROUTE_SUFFIXES = (".kml", ".kmz", ".gpx")
_ADVICE = "which is not read here; save the table as .xlsx or CSV"
_OTHER_FILES = {
    b"%PDF": "a PDF",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"\x00\x00\x27\x0a": "a shapefile",
    b"\x1f\x8b": "a gzip archive",
    b"PAR1": "a Parquet file",
}
_OTHER_ARCHIVES = {
    "xl/workbook.bin": "a binary workbook (.xlsb)",
    "word/document.xml": "a Word document",
    "Index/Document.iwa": "a Numbers spreadsheet",
}


def read_grids(path: Path) -> list[RawGrid]:
    """One for each sheet, or each route, that is not empty."""
    data = read_bytes(path, LARGEST_FILE)
    if other := next((name for start, name in _OTHER_FILES.items() if data.startswith(start)), None):
        raise InputError(f"this is {other}, {_ADVICE}")
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        return workbooks.read_xls(data)
    return _from_archive(data) if data.startswith(b"PK\x03\x04") else grids_from_text(decode(data))


def grids_from_text(text: str) -> list[RawGrid]:
    start = text[:4000].lstrip()
    if re.match(r"<[?!a-zA-Z]", start):
        if re.search(r"<(?:\w+:)?(?:kml|gpx)\b", start):
            return routes.read_routes(text)
        is_page = re.search(r"<(?:html|table)\b", start, re.IGNORECASE) and "<Workbook" not in start
        raise InputError(f"this is {'a web page (HTML)' if is_page else 'an XML file'}, {_ADVICE}")
    if re.match(r'\[?\s*\{\s*"', start):
        raise InputError(f"this is {'GeoJSON' if 'coordinates' in start else 'a JSON file'}, {_ADVICE}")
    return [grid_from_text(text)]


def _from_archive(data: bytes) -> list[RawGrid]:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(entry.file_size for entry in archive.infolist()) > LARGEST_UNPACKED:
                raise InputError(f"the file unpacks to over {LARGEST_UNPACKED // 2**20} MiB, which is the limit")
            names = archive.namelist()
            if "xl/workbook.xml" in names or "content.xml" in names:
                return workbooks.read_zipped(data, archive)
            if maps := [name for name in names if name.lower().endswith(".kml")]:
                return routes.read_routes(*(decode(archive.read(name)) for name in maps))
    except InputError:
        raise
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError) as error:
        raise InputError("this workbook or KMZ file is damaged, or has a password; save it again") from error
    other = next((name for part, name in _OTHER_ARCHIVES.items() if part in names), "a zip archive")
    raise InputError(f"this is {other}, {_ADVICE}")
