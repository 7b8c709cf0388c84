"""Whether the file that an output replaces is an earlier output, or the user's own."""

import io
import re
import zipfile

from tending.files.tables.vocabulary import FORMAT_MARKS, header_key, is_plan_sheet

# Tables of one kind have these columns in common, whatever else their cells add.
_KINDS = (
    {"job", "machine", "unloadstart", "completion"},
    {"from", "to", "action", "job", "machine"},
    {"processing", "load", "unload", "machines"},
    {"order", "pieces", "firstload", "done", "madeon"},
    {"order", "pieces", "firstload", "done", "machine"},
)
# The columns that a table of any kind may have besides.
_ADDED = {
    *("name", "release", "servers", "breaks", "resolution", "timeunit", "start", "loadingstart"),
    *("changeoverstart", "processingend", "due", "lateby", "loadserver", "unloadserver"),
    *("family", "server", "weight", "eligiblemachines", "maxwait", "workorder"),
    *("tospare", "whylate", "changeoverfrom", "pausable", "after", "lag"),
}


def is_same_kind(old: bytes, new: bytes) -> bool:
    """Whether tending wrote `old`, and as the same kind of thing as `new`: a plan, say."""
    return _kind(old) == _kind(new)


def _kind(data: bytes) -> object:
    """A value that is equal for two files of the same format and kind."""
    if data.startswith(b"PK\x03\x04"):
        return _sheets(data)
    start = data[:4000].decode("utf-8-sig", "replace")
    if start.lstrip().startswith(("{", "[")):
        return b'"format_version"' in data, b'"operations"' in data
    if re.match(r"\d+\n\d+ \d+\n", start):
        return "benchmark"
    titles = re.split("[,;\t]", start.partition("\n")[0])
    keys = {header_key(title) for title in titles} - {"instance", "unit"}
    if any(mark in start for mark in FORMAT_MARKS):
        keys.add("machines")  # An instance of a later format gives them in a further table.
    return next((kind for kind in _KINDS if kind <= keys <= kind | _ADDED), keys)


def _sheets(data: bytes) -> object:
    """The titles that tell a workbook's kind, or None if tending was not the last to save it."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            names = "docProps/core.xml", "xl/workbook.xml", "xl/worksheets/sheet1.xml"
            about, sheets, first = (archive.open(name).read(100_000) for name in names)
    except Exception:  # Whatever cannot be opened is not ours.
        return None
    # tending streams its rows, and so writes no <dimension> before them. Other programs write one.
    if b">tending<" not in about or b"lastModifiedBy" in about or b"<dimension" in first:
        return None
    titles = {title.decode() for title in re.findall(rb'<sheet [^>]*?name="([^"]*)"', sheets)}
    return {title for title in titles if not is_plan_sheet(title)}
