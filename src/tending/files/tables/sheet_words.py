"""The sheets beside a job list: the titles of each, and the headers of its columns.

To teach the readers a sheet or a column, enter it in `SHEETS`, and take it in the sheet's reader in
`meaning/further_tables.py`. Until a reader takes it, a notice names it as left out.
"""

from collections.abc import Mapping
from typing import NamedTuple

from tending.files.tables.words import JOB_WORDS, Words


class SheetWords(NamedTuple):
    """One kind of sheet.

    Attributes:
        titles: What it may be called. The first title is the one that is written.
        columns: The headers of each field.
        adds_up: Whether several such sheets all count, as Breaks and Holidays do.
    """

    titles: str
    columns: Mapping[str, Words]
    adds_up: bool = False


_MACHINE = Words(
    (
        "machine, machines, machine name, printer, instrument, equipment, maschine, maschinen,"
        "anlage, máquina, máquinas, macchina, macchine, maskin, maszyna, stroj, станок",
        "name, id, resource, nom, nombre, nome, naam, namn, nazwa, název, bezeichnung",
    )
)
_FAMILY = Words(
    (
        "mounted, mounted family, set up for, family, part, familie, gerüstet, gerüstet für,"
        "famille, monté, familia, montado, famiglia, montato, familj, rodzina",
    )
)
_FROM = Words(
    (
        "from, start, begin, start date, start time, first day, startdatum,"
        "von, ab, beginn, anfang, de, du,"
        "début, desde, inicio, da, dal, dalle, inizio, van, från, od, начало",
    )
)
_TO = Words(
    (
        "to, end, until, finish, end date, end time, last day, enddatum,"
        "bis, nach, ende, à, au, vers, fin,"
        "hasta, até, para, fim, al, alle, fine, tot, naar, einde, till, slut, do, конец",
    )
)
_DAY = "day, days, tag, tage, jour, jours, día, días, giorno, giorni, dag, dagen, dzień, dni, den"
_DATE = Words(("date, dates, datum, fecha, data, дата", f"{_DAY}, holiday, feiertag"))
_DAYS = Words((f"{_DAY}, weekday, weekdays, wochentag, wochentage",))
_HOURS = Words(
    (
        "hours, working hours, shifts, arbeitszeit, arbeitszeiten, zeiten, uhrzeit, horaire,"
        "horaires, heures, horario, horas, orario, ore, werktijden, uren, arbetstid, godziny",
        "time, times, zeit, stunden, schichten",
    )
)
_TIME = Words(
    (
        "time, duration, changeover, changeover time, setup, setup time, travel, travel time, zeit,"
        "dauer, rüstzeit, wegzeit, temps, durée, tiempo, duración, tempo, durata, duração, tijd,"
        "duur, tid, czas, doba, время",
    )
)
_PAIR = {"from": _FROM, "to": _TO, "time": _TIME}
_SPAN = {
    "from_time": Words(("start time, startzeit, heure de début, hora de inicio, ora di inizio",)),
    "to_time": Words(("end time, endzeit, heure de fin, hora de fin, ora di fine",)),
    **{"from": _FROM, "to": _TO, "date": _DATE},
}

# By the argument of `Instance` that each gives.
SHEETS = {
    "settings": SheetWords(
        "Settings, cell, einstellungen, paramètres, ajustes, configuración, impostazioni,"
        "configurações, definições, instellingen, inställningar, ustawienia, nastavení",
        {},
    ),
    "machines": SheetWords(
        "Machines, printers, instruments, maschinen, máquinas, macchine, maskiner, maszyny, stroje",
        {"machine": _MACHINE, "family": _FAMILY},
    ),
    "changeover": SheetWords(
        "Changeovers, changeover, changeover matrix, changeover times, setups, setup times,"
        "setup matrix, rüstmatrix, rüstzeiten, umrüstzeiten, changements de série, réglages,"
        "cambios de formato, tiempos de cambio, attrezzaggi, trocas, omsteltijden, ställtider,"
        "przezbrojenia",
        {**_PAIR, "family": _FAMILY},
    ),
    "travel": SheetWords(
        "Travel, travel times, travel matrix, wege, wegzeiten, déplacements, trajets,"
        "desplazamientos, spostamenti, deslocamentos, looptijden, gångtider, przejścia",
        _PAIR,
    ),
    "shifts": SheetWords(
        "Shifts, shift, working hours, schichten, schichtplan, arbeitszeiten, horaires, équipes,"
        "turnos, horarios, turni, orari, ploegen, werktijden, skift, arbetstider, zmiany, směny",
        {"days": _DAYS, "hours": _HOURS, "from": _FROM, "to": _TO},
    ),
    "breaks": SheetWords(
        "Breaks, holidays, holiday, public holidays, bank holidays, closures, pausen, feiertage,"
        "betriebsferien, betriebsurlaub, pauses, jours fériés, fériés, fermetures, pausas,"
        "descansos, festivos, feriados, pause, festività, chiusure, pauzes, feestdagen, raster,"
        "helgdagar, przerwy, święta, přestávky, svátky",
        _SPAN,
        adds_up=True,
    ),
    "downtime": SheetWords(
        "Downtime, downtimes, maintenance, outages, wartung, wartungen, stillstand, stillstände,"
        "ausfälle, arrêts, paradas, mantenimiento, fermi, fermi macchina, manutenzione, manutenção,"
        "paragens, onderhoud, stilstand, underhåll, przestoje, odstávky, údržba",
        {"machine": _MACHINE, **_SPAN},
        adds_up=True,
    ),
    "memory": SheetWords("Plan memory", {}),
}

# The labels on the sheet Settings.
SETTING_WORDS = {
    **{field: JOB_WORDS[field] for field in ("load", "unload", "changeover", "max_wait", "unit")},
    "machines": Words(
        ("machines, number of machines, maschinen, máquinas, macchine, maskiner, maszyny, stroje",)
    ),
    "servers": Words(
        (
            "servers, operators, robots, crew, bediener, mitarbeiter, werker, opérateurs,"
            "operarios, operadores, operatori, operatörer, operatorzy",
        )
    ),
    "resolution": Words(("resolution, auflösung, resolución, risoluzione, resolução, resolutie",)),
    "starts_at": Words(
        (
            "starts at, start, start date, plan start, start of the plan, beginn, planbeginn,"
            "début, inicio, inizio, begin, początek, začátek",
        )
    ),
    "now": Words(("now, jetzt, maintenant, ahora, adesso, agora, nu, teraz",)),
    "shifts": Words((SHEETS["shifts"].titles + ", arbeitszeit, horario, orario",)),
    "travel": Words((SHEETS["travel"].titles + ", travel time, wegzeit, déplacement",)),
    "attended_changeover": Words(
        ("attended changeover, attended changeovers, rüsten mit bediener",)
    ),
    "date_order": Words(("date order",)),
    "tolerance": Words(("tolerance, replanning tolerance, toleranz, tolerancia, tolleranza",)),
    "freeze": Words(("freeze, frozen time, fixierung, gel, congelación",)),
    "format_version": Words(("format version",)),
}
