"""A file as numbered rows of text, whatever its encoding, delimiter or format."""

import codecs
import csv
import datetime
import io
import itertools
import re
import warnings
import zipfile
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeAlias

from experiments.messages import UserError, one_line, unknown
from experiments.reading import formats

MAX_BYTES = 500_000_000
_MAX_UNPACKED_BYTES = 4 * MAX_BYTES
_DELIMITERS = "\t;|,"  # the rarer in ordinary text, the earlier
_SAMPLE_ROWS = 200
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = [f"cp{page}" for page in (*range(1250, 1259), 874, 932, 936, 949, 950)]

Rows: TypeAlias = Iterator[tuple[int, list[str]]]


@dataclass(frozen=True)
class FileOptions:
    """What the reader works out for itself unless told."""

    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    date_order: str | None = None
    sheet: str | None = None
    header_line: int | None = None
    no_header: bool = False
    missing: Sequence[str] = ()  # CODE or COLUMN=CODE


@dataclass
class Source:
    rows: Rows
    delimiter: str | None  # None for a workbook or a data set
    notes: list[str] = field(default_factory=list)
    is_data_set: bool = False  # then its first row is its names, and all the others are data


def open_source(path: Path, options: FileOptions, names: list[str]) -> Source:
    """``names`` are words that the file should hold, which helps to find its code page."""
    if not path.exists() or path.is_dir():
        raise UserError(
            f"{path} is a folder, not a file" if path.exists() else f"no such file: {path}"
        )
    if path.stat().st_size > MAX_BYTES or len(content := _read(path)) > MAX_BYTES:
        raise UserError(f"{path} is larger than the limit of {MAX_BYTES // 10**6} MB")
    content = formats.unpacked(path, content, MAX_BYTES)
    if content.startswith(b"PK\x03\x04"):
        return _workbook(path, content, options.sheet)
    if (frame := formats.data_set(path, content)) is not None:
        return Source(_frame_rows(frame), None, is_data_set=True)
    text, notes = _decode(path, content, options.encoding, names)
    if "\0" in text:
        raise _binary(path)
    text = text.rstrip("\x1a").replace("\ufeff", "").replace("\r\r\n", "\n")
    delimiter = {"tab": "\t", r"\t": "\t"}.get(options.delimiter or "", options.delimiter)
    if declared := re.match(r'"?sep=(.)"?(?=[\r\n])', text, re.IGNORECASE):  # Excel's convention
        delimiter, text = delimiter or declared[1], text[declared.end() :]
    if delimiter is not None and len(delimiter) != 1:
        raise UserError(f"the delimiter must be one character, or 'tab'; got {delimiter!r}")
    delimiter = delimiter or _find_delimiter(text, options.no_header)
    return Source(_delimited_rows(path, text, delimiter), delimiter, notes)


def _binary(path: Path) -> UserError:
    return UserError(
        f"{path} holds binary data in a format that lancor does not know; save it as CSV"
    )


def _read(path: Path) -> bytes:
    with path.open("rb") as file:  # a pipe has no size to check beforehand
        return file.read() if path.is_file() else file.read(MAX_BYTES + 1)


def _decode(
    path: Path, content: bytes, encoding: str | None, names: list[str]
) -> tuple[str, list[str]]:
    marked = next((name for mark, name in _MARKS if content.startswith(mark)), None)
    start = content[:2000]
    if not marked and start.count(0) > len(start) / 4:
        if min(start[1::2].count(0), start[::2].count(0)) > len(start) / 8:
            raise _binary(path)
        marked = "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    try:
        return content.decode(encoding or marked or "utf-8"), []
    except LookupError:
        raise UserError(f"unknown encoding {encoding!r}") from None
    except UnicodeDecodeError as error:
        if encoding or marked:
            line = content.count(b"\n", 0, error.start) + 1
            raise UserError(f"{path}, line {line}: not valid {encoding or marked}") from None
    text = content.decode(errors="surrogateescape")
    strays = len(re.findall("[\udc80-\udcff]", text))
    if len(re.findall("[\x80-\ud7ff]", text)) > 2 * strays:  # UTF-8 with text pasted into it
        text = re.sub(
            "[\udc80-\udcff]",
            lambda stray: bytes([ord(stray[0]) - 0xDC00]).decode("cp1252", "replace"),
            text,
        )
        return text, [f"{strays:,} bytes are not UTF-8, and were read as cp1252."]
    page = _code_page(content, names)
    note = f"The file is not UTF-8, and was read as {page}; if names look wrong, pass --encoding."
    return content.decode(page, errors="replace"), [note]


def _code_page(content: bytes, names: list[str]) -> str:
    """Digits are the same in every code page, so a wrong guess can only garble names."""
    from charset_normalizer import from_bytes

    foreign = (line for line in content.splitlines() if not line.isascii())
    sample = b"\n".join(itertools.islice(dict.fromkeys(foreign), 500))
    matches = list(from_bytes(sample, cp_isolation=_CODE_PAGES))
    likely = [page for match in matches for page in match.could_be_from_charset]
    # Western text has too few accents for a statistical guess; they stand among ASCII letters.
    if not re.search(rb"[\x80-\xff]{3}", sample):
        likely.insert(0, "cp1252")
    wanted = [name.casefold() for name in names if not name.isascii()]

    def names_found(page: str) -> int:
        return sum(name in sample.decode(page, errors="replace").casefold() for name in wanted)

    return max([*likely, *_CODE_PAGES, "mac_roman", "cp850"], key=names_found)


def _reader(text: str, delimiter: str, strict: bool) -> Any:
    lines = io.StringIO(text, newline=None)
    stripped = (line.strip() + "\n" for line in lines) if delimiter == " " else lines
    return csv.reader(stripped, delimiter=delimiter, skipinitialspace=True, strict=strict)


def _find_delimiter(text: str, no_header: bool) -> str:
    """The one that splits the most lines alike, a header among them. NUL stands for none."""
    start = text[:2_000_000]
    # Comments above blank-separated columns split into any number of words.
    uncommented = re.sub(r"\A(\s*(#|%|//).*)+", "", start)

    def fit(delimiter: str) -> float:
        try:
            reader = _reader(uncommented if delimiter == " " else start, delimiter, False)
            found = (row for row in reader if any(map(str.strip, row)))
            rows = list(itertools.islice(found, _SAMPLE_ROWS))
        except csv.Error:
            return 0
        if not rows:
            return 0
        width = Counter(len(row) for row in reversed(rows)).most_common(1)[0][0]
        worded = [row for row in rows if re.search(r"[^\W\d_]", "".join(row))]
        # A single column of decimal commas also splits evenly, but leaves its header whole.
        has_header = not worded or any(len(row) >= max(2, width - 1) for row in worded)
        has_header |= no_header
        has_header |= width == 2 and start.lstrip()[:1] == '"' and delimiter != ","
        if width == 1 or not has_header:
            return 0
        return sum({width: 1, width - 1: 0.75}.get(len(row), 0) for row in rows) / len(rows)

    best = max(_DELIMITERS, key=fit)
    if fit(best):
        return best
    has_split_numbers = start[:1] != '"' and re.search(r"\d[:,]\d", uncommented[:2000])
    return " " if fit(" ") > 0.9 and not has_split_numbers else "\0"


def _delimited_rows(path: Path, text: str, delimiter: str) -> Rows:
    reader, line = _reader(text, delimiter, False), 1
    try:
        for row in reader:
            if reader.line_num > line and any(
                _swallows_rows(cell, delimiter, len(row)) for cell in row
            ):
                raise csv.Error("a quotation mark opens here and swallows the rows after it")
            yield line, row
            line = reader.line_num + 1
    except csv.Error as error:
        raise UserError(f"{path}, line {line}: {error}") from None


def _swallows_rows(cell: str, delimiter: str, width: int) -> bool:
    """A quoted cell may hold line breaks, but hardly a whole row of delimiters with digits."""
    lines = cell.split("\n")[1:]
    return any(
        line.count(delimiter) >= max(1, width - 1) and re.search(r"\d", line) for line in lines
    )


def _workbook(path: Path, content: bytes, sheet: str | None) -> Source:
    import openpyxl

    try:
        unpacked = sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(content)).infolist())
        if unpacked > _MAX_UNPACKED_BYTES:
            raise UserError(
                f"{path} unpacks to more than the limit of {_MAX_UNPACKED_BYTES // 10**6} MB"
            )
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which do not matter here
            book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
    except UserError:
        raise
    except Exception as error:  # a damaged workbook can raise nearly anything
        raise UserError(f"{path} is not a readable xlsx file ({one_line(error)})") from None
    sheets: dict[str, Any] = {own.title: own for own in book.worksheets}
    for own in sheets.values():
        own.reset_dimensions()  # some programs state them wrongly
    if sheet is not None and sheet not in sheets:
        raise unknown("sheet", sheet, sheets, f"The sheets: {', '.join(sheets)}")
    # A sheet of notes may come before the data, so take the first that is well filled.
    cells = {
        name: sum(
            sum(map(bool, row)) for _, row in itertools.islice(_sheet_rows(path, own), _SAMPLE_ROWS)
        )
        for name, own in sheets.items()
    }
    filled = [name for name in cells if cells[name]]
    chosen = sheet or next(name for name in cells if 2 * cells[name] >= max(cells.values()))
    notes = [f"Read the sheet {chosen!r}; --sheet chooses among {', '.join(filled)}."]
    return Source(
        _sheet_rows(path, sheets[chosen]), None, notes * (sheet is None and len(filled) > 1)
    )


def _sheet_rows(path: Path, sheet: Any) -> Rows:
    try:
        for line, row in enumerate(sheet.iter_rows(values_only=True), 1):
            yield line, [_cell_text(value) for value in row]
    except Exception as error:
        raise UserError(f"{path} is not a readable xlsx file ({one_line(error)})") from None


def _frame_rows(frame: Any) -> Rows:
    from lancor.machinery.conversion import as_floats

    columns = []
    for name, column in frame.items():
        is_ordered = getattr(column.dtype, "ordered", False)
        values = as_floats(name, column).tolist() if is_ordered else column.astype(object).tolist()
        pairs = zip(values, column.isna(), strict=True)
        columns.append(["" if missing else _cell_text(_whole(value)) for value, missing in pairs])
    yield 0, [str(name) for name in frame]
    yield from enumerate(map(list, zip(*columns, strict=True)), 1)


def _whole(value: Any) -> Any:
    """So that a code is 2, as its user knows it, and not 2.0."""
    return (
        int(value)
        if isinstance(value, float) and value.is_integer() and abs(value) < 1e15
        else value
    )


def _cell_text(value: Any) -> str:
    if isinstance(value, datetime.datetime):
        return value.isoformat(" ").removesuffix(" 00:00:00")
    text = "" if value is None else str(value)
    # A fourth decimal shows that the point is no thousands separator.
    return text + "0" if isinstance(value, float) and text[-4:-3] == "." else text
