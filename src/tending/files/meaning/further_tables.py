"""The sheets or files beside a job list: which reader takes each, and the shorter readers."""

import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

from tending.files.meaning.dates import checked_moment
from tending.files.meaning.given_times import POINTS, TIMED
from tending.files.meaning.loose_times import read_points, read_times
from tending.files.meaning.machines import CENTRES, listed, machine_numbers
from tending.files.meaning.names import name_in, own_names
from tending.files.meaning.optional_columns import read_flags
from tending.files.meaning.people import read_operators
from tending.files.meaning.settings import servers_in
from tending.files.meaning.shifts import read_machine_shifts, read_shifts
from tending.files.meaning.times_off import read_times_off
from tending.files.raw.options import shown, some
from tending.files.raw.source import Unusable
from tending.files.tables.from_json import check_version
from tending.files.tables.further import (
    FurtherTables,
    has_content,
    headed,
    name_list,
    with_header_as_row,
)
from tending.files.tables.sheet_words import SHEETS
from tending.files.tables.table import Column, InputTable
from tending.files.tables.units import stated_unit, unit_named
from tending.files.tables.values import is_figure, is_number, text_of
from tending.files.tables.vocabulary import SETTINGS, remark_in, sheet_title, split_header
from tending.model import TIMES_OFF, Fact, Machines, TendingError

_Known = Mapping[str, Any]
_MOST_IN_A_ROW = 999


def read_further(tables: Mapping[str, FurtherTables], known: _Known) -> dict[str, Any]:
    """The arguments in these tables, by kind. The times off in several tables add up."""
    found: dict[str, Any] = {}
    for kind in filter(tables.get, SHEETS):
        source = tables[kind][0].source
        with source.optional(f"the table of {sheet_title(kind).lower()}", tables[kind].is_demanded):
            found |= _read_kind(kind, tables[kind], known, found)
    return found


def _read_kind(kind: str, tables: FurtherTables, known: _Known, earlier: _Known) -> dict[str, Any]:
    found: dict[str, Any] = {}
    no_times_off = dict.fromkeys(TIMES_OFF if kind in TIMES_OFF else (), ())
    for table in (table for table in tables if has_content(table) or kind == "settings"):
        so_far = {**no_times_off, **earlier, **found}
        try:
            found |= _READERS[kind](table, {**known, **so_far})
        except TendingError:
            table.take_all()  # The error, or the notice that it becomes, is about the whole table.
            if len(tables) == 1:
                raise
            with table.source.optional(f"one table of {kind}"):
                raise
        below = f", from row {table.header_row}" * bool(table.separator)  # CSV has no sheets.
        for argument in found:
            table.source.places.setdefault(argument, table.place + below)
    return found


def _settings(table: InputTable, known: _Known) -> dict[str, Any]:
    """A label and a value in each row. The template explains them under "meaning"."""
    if len(table.columns) < 2:
        raise Unusable(f"{table.place}: give a setting and its value in each row.")
    table, cells, unknown = with_header_as_row(table), {}, []
    labels, values = map(table.take, [*table.columns][:2])
    for field in (field for field, column in table.columns.items() if column.header == "meaning"):
        table.take(field)
    for row, label, value in zip(table.rows, map(text_of, labels.cells), values.cells, strict=True):
        if (meaning := SETTINGS.meaning(label)) and text_of(value):
            field, column = meaning.field, Column([value], label, remark_in(label), values.position)
            if field in cells:
                raise TendingError(
                    f"{table.place}, row {row}: {shown(label)} comes twice. Remove one."
                )
            cells[field] = replace(table, rows=[row], columns={field: column})
            if field not in known:
                table.source.places[field] = f"{table.place}, row {row}"
        elif not meaning and (row > table.rows[0] or is_figure(value)) and text_of(value):
            unknown.append(label)
    if unknown:
        table.source.note(f"left out the settings {some(unknown)}, which are unknown.")
    found: dict[str, Any] = {}
    for field in sorted(cells, key=lambda field: (field in TIMED, field == "starts_at")):
        if field not in known or field == "unit":
            alone = cells[field].assuming(unit_named(found.get("unit", known.get("unit"))))
            found[field] = _setting(alone, field, {**found, **known})
    check_version(found, table.place)
    return found


def _setting(table: InputTable, field: str, known: _Known) -> Any:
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
        if 0 <= (share := round(number / 100, 12) if text.endswith("%") else number) < 1:
            return share
    raise table.error("tolerance", 0, "is not a share below 100%. Give one such as 2%.")


def _machines(table: InputTable, _: _Known) -> dict[str, Any]:
    """A name in each row, perhaps with a work centre, a count, and the family that is mounted."""
    columns = headed(table, "machines").columns
    if "centre" in columns and ("machine" not in columns or _has_counts(columns["machine"])):
        counted = {"count": columns["machine"]} if "machine" in columns else {}
        table = replace(table, columns=columns | counted | {"machine": columns["centre"]})
    else:
        table = name_list(table, "machines", "machine")
    texts = {field: [*map(name_in, table.take(field).cells)] for field in table.columns}
    machines, mounted, centres = list[str](), dict[str, str](), dict[str, list[str]]()
    for index, name in enumerate(own_names(table, "machine")):
        count, centre, family = (
            texts[field][index] if field in texts else "" for field in ("count", "centre", "family")
        )
        if count and not (
            count.isdecimal() and len(count) < 9 and 0 < int(count) <= _MOST_IN_A_ROW
        ):
            raise table.error(
                "count", index, f"is no number of machines. Give 1 to {_MOST_IN_A_ROW}."
            )
        own = [f"{name} {k + 1}" for k in range(int(count))] if int(count or 1) > 1 else [name]
        machines += own
        mounted |= dict.fromkeys(own if family else (), family)
        for each in {
            *filter(None, map(str.strip, re.split("[,;]", centre))),
            *[name] * (len(own) > 1),
        }:
            centres.setdefault(each, []).extend(own)
    found = {"machines": machines, "mounted": mounted, CENTRES: centres}
    return {key: value for key, value in found.items() if value}


def _has_counts(column: Column) -> bool:
    """Whether a column "machines" says how many each work centre has."""
    is_plural = column.header.casefold().endswith(("s", "en"))
    return is_plural and all(text_of(x).isdecimal() and len(text_of(x)) < 3 for x in column.cells)


def _pairs(table: InputTable, kind: str, known: _Known) -> dict[str, dict[str, Any]]:
    """Times by where from and where to: a matrix, or a row for each pair."""
    listing = headed(table, kind)
    if listing.columns.keys() >= {"from", "to", "time"} and not _is_matrix(table):
        origins, targets = (map(name_in, listing.take(end).cells) for end in ("from", "to"))
        times = list(zip(origins, targets, read_times(listing, "time", known), strict=True))
    else:
        first, *fields = table.columns
        corner, others = table.take(first), [(field, table.columns[field]) for field in fields]
        if not _is_matrix(table) and not any(is_number(x) for _, c in others for x in c.cells):
            raise Unusable(f'{table.place}: give a matrix, or the columns "from", "to", "time".')
        unit = stated_unit(corner.remark) or unit_named(known.get("unit")) or ""
        if unit and not stated_unit(corner.remark):
            table.source.note(f"took the plain numbers under {corner.title} to be in {unit}.")
        table = replace(table, columns={f: replace(c, remark=unit) for f, c in others})
        times = [
            (name_in(origin), name_in(column.header), time)
            for field, column in others
            for origin, time in zip(corner.cells, read_times(table, field, known), strict=True)
        ]
    pairs: dict[str, dict[str, Any]] = {}
    for origin, target, time in times:
        if time is not None and pairs.setdefault(origin, {}).setdefault(target, time) != time:
            raise TendingError(
                f"{table.place}: there are two times from {shown(origin)} to {shown(target)}. "
                "Remove one."
            )
    return pairs


def _is_matrix(table: InputTable) -> bool:
    return split_header(next(iter(table.columns.values())).header)[0][0] in ("", "fromto")


def _changeover(table: InputTable, known: _Known) -> dict[str, Any]:
    listing = headed(table, "changeover")
    if listing.columns.keys() in ({"family", "time"}, {"to", "time"}) and not _is_matrix(table):
        families = map(name_in, listing.take("to" if "to" in listing.columns else "family").cells)
        times: dict[str, Any] = {}
        for index, (name, time) in enumerate(
            zip(families, read_times(listing, "time", known), strict=True)
        ):
            if times.setdefault(name, time) != time:
                raise listing.error(
                    "time", index, f"is a second time for {shown(name)}. Remove one."
                )
        return {"changeover": times}
    return {"changeover": _pairs(table, "changeover", known)}


def _travel(table: InputTable, known: _Known) -> dict[str, Any]:
    """A trip that is given one way takes as long the other way."""
    pairs = _pairs(table, "travel", known)
    places = {name: table.place for origin, row in pairs.items() for name in (origin, *row)}
    number = machine_numbers(table, places, Machines.read(known["machines"]))
    trips = {(number[a], number[b]): time for a, row in pairs.items() for b, time in row.items()}
    matrix: dict[int, dict[int, Any]] = {}
    for (origin, target), time in ({trip[::-1]: t for trip, t in trips.items()} | trips).items():
        matrix.setdefault(origin, {})[target] = time
    return {"travel": matrix or 0}


def _memory(table: InputTable, known: _Known) -> dict[str, Any]:
    """A fact in each row, with the columns in the order in which they were written."""
    if len(table.columns) != len(Fact._fields):
        raise TendingError(f"{table.place}: it must have six columns. Leave it as it was saved.")
    table = replace(table, columns=dict(zip(Fact._fields, table.columns.values(), strict=True)))
    table.take_all()
    columns = [
        read_points(table, field, known) if field in ("start", "end") else map(name_in, x.cells)
        for field, x in table.columns.items()
    ]
    rows = zip(*columns, strict=True)
    return {"memory": [dict(zip(Fact._fields, row, strict=True)) for row in rows]}


_READERS: dict[str, Callable[[InputTable, _Known], dict[str, Any]]] = {
    "settings": _settings,
    "machines": _machines,
    "changeover": _changeover,
    "travel": _travel,
    "skills": read_operators,
    "shifts": read_shifts,
    "machine_shifts": read_machine_shifts,
    **{kind: partial(read_times_off, kind) for kind in TIMES_OFF},
    "memory": _memory,
}
