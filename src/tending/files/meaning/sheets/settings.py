"""The sheet Settings, which has a label and a value in each row."""

from contextlib import suppress
from dataclasses import replace
from typing import Any

from tending.files.meaning.arguments import POINTS, TIMED, Arguments
from tending.files.meaning.fields.columns import read_flags
from tending.files.meaning.fields.dates import checked_moment
from tending.files.meaning.fields.machines import listed, servers_in
from tending.files.meaning.fields.names import name_in
from tending.files.meaning.fields.optional_times import read_points, read_times
from tending.files.raw.options import shown, some
from tending.files.raw.source import Unusable
from tending.files.tables.from_json import check_version
from tending.files.tables.further import with_header_as_row
from tending.files.tables.table import Column, InputTable
from tending.files.tables.units import unit_named
from tending.files.tables.values import is_figure, text_of
from tending.files.tables.vocabulary import SETTINGS, remark_in
from tending.model import TendingError


def read_settings(table: InputTable, known: Arguments) -> dict[str, Any]:
    """The settings that are not `known` yet, and in any case the sheet's unit."""
    if len(table.columns) < 2:
        raise Unusable(f"{table.place}: give a setting and its value in each row.")
    table = with_header_as_row(table)
    labels, values = map(table.take, [*table.columns][:2])
    for field, column in table.columns.items():
        if column.header == "meaning":  # The template's explanations.
            table.take(field)
    cells: dict[str, InputTable] = {}  # Each value as a table of one cell, for the column readers.
    unknown = []
    for row, label, value in zip(table.rows, map(text_of, labels.cells), values.cells, strict=True):
        if not text_of(value):
            continue
        if meaning := SETTINGS.meaning(label):
            field = meaning.field
            if field in cells:
                raise TendingError(
                    f"{table.place}, row {row}: {shown(label)} comes twice. Remove one."
                )
            column = Column([value], label, remark_in(label), values.position)
            cells[field] = replace(table, rows=[row], columns={field: column})
            if field not in known:
                table.source.places[field] = f"{table.place}, row {row}"
        elif row > table.rows[0] or is_figure(value):  # The first row may be a header.
            unknown.append(label)
    if unknown:
        table.source.note(f"left out the settings {some(unknown)}, which are unknown.")
    found: dict[str, Any] = {}
    # The start needs the order of day and month, and the times need the start and the unit.
    for field in sorted(cells, key=lambda field: (field in TIMED, field == "starts_at")):
        if field not in known or field == "unit":
            cell = cells[field].assuming(unit_named(found.get("unit", known.get("unit"))))
            found[field] = _setting(cell, field, {**found, **known})
    check_version(found, table.place)
    return found


def _setting(table: InputTable, field: str, known: Arguments) -> Any:
    text = name_in(table.columns[field].cells[0])
    if field in TIMED:
        return (read_points if field in POINTS else read_times)(table, field, known)[0]
    if field == "starts_at":
        return checked_moment(text, table.at(field, 0), known)
    if field == "tolerance":
        return _share(table, text)
    if field == "machines":
        return int(text) if text.isdecimal() and len(text) < 40 else listed(text)
    if field in ("attended_changeover", "pausable"):
        return read_flags(table, field)[0]
    if field != "servers":
        return text
    if text.isdecimal() or text.casefold() in ("shared", "separate"):
        return servers_in(text)
    if len(names := listed(text)) > 1 or (names and text.startswith("[")):
        return names
    raise table.error(
        field, 0, 'gives no servers. Give a number, names as Ann, Bob, or "separate".'
    )


def _share(table: InputTable, text: str) -> float:
    with suppress(ValueError):
        number = float(text.removesuffix("%").replace(",", "."))
        share = round(number / 100, 12) if text.endswith("%") else number
        if 0 <= share < 1:
            return share
    raise table.error("tolerance", 0, "is not a share below 100%. Give one such as 2%.")
