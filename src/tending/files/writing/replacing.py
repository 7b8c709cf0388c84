"""Whether the file that an output replaces is an earlier output, or the user's own."""

import io
import re
import zipfile

from tending.files.tables.vocabulary import split_header

# Tables of one kind may differ in these columns.
_OPTIONAL = {"instance", "unit", "name", "release", "servers", "breaks", "resolution", "timeunit"}


def is_same_kind(old: bytes, new: bytes) -> bool:
    """Whether tending wrote `old`, and as the same kind of thing as `new`: a plan, say."""
    return _kind(old) == _kind(new)


def _kind(data: bytes) -> object:
    if data.startswith(b"PK\x03\x04"):
        return _sheets(data)
    start = data[:4000].decode("utf-8-sig", "replace")
    if start.lstrip().startswith(("{", "[")):
        return b'"format_version"' in data, b'"operations"' in data
    if re.match(r"\d+\n\d+ \d+\n", start):
        return "benchmark"
    titles = re.split("[,;\t]", start.partition("\n")[0])
    return {split_header(title)[0][0] for title in titles} - _OPTIONAL


def _sheets(data: bytes) -> object:
    """The sheets of a workbook that tending wrote, unless a spreadsheet program has saved it."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            parts = map(archive.open, ("docProps/core.xml", "xl/workbook.xml"))
            about, sheets = (part.read(100_000) for part in parts)
    except Exception:  # Whatever cannot be opened is not ours.
        return None
    if b">tending<" not in about or b"lastModifiedBy" in about:
        return None
    return set(re.findall(rb'<sheet [^>]*?name="([^"]*)"', sheets)) - {b"Instance"}
