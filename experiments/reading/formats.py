"""Files that are not text: compressed ones, other programs' data sets, and those we only name."""

import bz2
import gzip
import io
import lzma
import re
import tempfile
import zipfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

from experiments.messages import UserError, one_line

_UNPACKERS: dict[bytes, Callable[..., Any]] = {b"\x1f\x8b": gzip.open, b"\xfd7zXZ\0": lzma.open}
_BZIP2 = re.compile(rb"BZh\d1AY&SY")
_DATA_SETS = {
    "Stata": rb"<stata_dta>|[\x66-\x73][\x01\x02]\x01\x00",
    "SAS": rb"\0{12}\xc2\xea\x81\x60",
    "SAS transport": rb"HEADER RECORD\*{7}LIB",
    "SPSS": rb"\$FL[23]@\(#\)",
    "parquet": rb"PAR1\x15",
}
_OTHERS = {
    "an old or encrypted Excel": rb"\xd0\xcf\x11\xe0",
    "an R data": rb"RD[XAB][23]\n|[XB]\n\0\0\0[\x02\x03]",
    "an HDF5": rb"\x89HDF",
    "a netCDF": rb"CDF[\x01\x02\x05]",
    "a Feather or Arrow": rb"ARROW1|FEA1",
    "a NumPy": rb"\x93NUMPY",
    "a MATLAB": rb"MATLAB \d\.\d MAT",
    "an SQLite": rb"SQLite format 3",
    "a Python pickle": rb"\x80[\x02-\x05]",
    "a PDF": rb"%PDF-",
    "a 7-Zip": rb"7z\xbc\xaf",
    "a RAR": rb"Rar!\x1a",
    "a Zstandard": rb"\x28\xb5\x2f\xfd",
    "a tar": rb"(?s).{257}ustar",
    "an image": rb"\x89PNG|\xff\xd8\xff|GIF8[79]a",
}
_ZIPPED = {
    "mimetype": "an OpenDocument",
    "word/document.xml": "a Word",
    "xl/workbook.bin": "an xlsb",
}


def unpacked(path: Path, content: bytes, limit: int) -> bytes:
    """The one file inside an archive. Anything else, a workbook included, is returned as it is."""
    opener = next((own for mark, own in _UNPACKERS.items() if content.startswith(mark)), None)
    opener = bz2.open if _BZIP2.match(content) else opener
    try:
        file = opener(io.BytesIO(content)) if opener else _only_member(path, content)
        if file is None:
            return content
        with file:
            inner: bytes = file.read(limit + 1)
    except UserError:
        raise
    except Exception as error:  # each library has errors of its own
        raise UserError(
            f"{path} is compressed, and cannot be unpacked ({one_line(error)})"
        ) from None
    if len(inner) > limit:
        raise UserError(f"{path} unpacks to more than the limit of {limit // 10**6} MB")
    return inner


def _only_member(path: Path, content: bytes) -> Any:
    if not content.startswith(b"PK\x03\x04") or not zipfile.is_zipfile(io.BytesIO(content)):
        return None
    archive = zipfile.ZipFile(io.BytesIO(content))
    names = [own for own in archive.namelist() if not own.endswith("/") and "__MACOSX" not in own]
    for name in _ZIPPED.keys() & set(names):
        raise _refusal(path, _ZIPPED[name])
    if "[Content_Types].xml" in names:
        return None
    if len(names) != 1:
        raise UserError(
            f"{path} is a zip archive of {len(names)} files ({', '.join(names[:5])}); unzip it"
        )
    return archive.open(names[0])


def _refusal(path: Path, what: str) -> UserError:
    return UserError(f"{path} is {what} file, which lancor does not read; save it as CSV or xlsx")


def data_set(path: Path, content: bytes) -> Any:
    """A DataFrame if the content is another program's data set, and None if it may be text."""
    for what, mark in _OTHERS.items():
        if re.match(mark, content[:300]):
            raise _refusal(path, what)
    kind = next((name for name, mark in _DATA_SETS.items() if re.match(mark, content[:300])), None)
    try:
        return kind and _read(kind, content)
    except ImportError:
        raise UserError(
            f"{path} is a {kind} file; to read it, install lancor's files extra"
        ) from None
    except Exception as error:
        raise UserError(f"{path} is not a readable {kind} file ({one_line(error)})") from None


def _read(kind: str, content: bytes) -> Any:
    """Labelled values are read as their codes, which carry their order."""
    import pandas as pd

    file = io.BytesIO(content)
    if kind == "Stata":
        return pd.read_stata(file, convert_categoricals=False)
    if kind == "parquet":
        frame = pd.read_parquet(file, dtype_backend="numpy_nullable")
        return frame.reset_index(drop=not any(frame.index.names))
    if kind == "SAS":
        return pd.read_sas(file, format="sas7bdat", encoding="infer")
    if kind == "SAS transport":
        frame = pd.read_sas(file, format="xport", encoding="latin-1")
        return frame.replace(2.0**-260, 0.0)  # what pandas makes of that format's zero
    with tempfile.TemporaryDirectory() as folder:  # its reader takes no stream
        (copy := Path(folder, "data.sav")).write_bytes(content)
        return pd.read_spss(copy, convert_categoricals=False)
