"""The sheets beside a job list: the titles of each, and the headers of its columns.

To teach the readers a sheet or a column, enter it in `SHEETS`, and take it in the reader that
`meaning/sheets/further_tables.py` names. Until a reader takes it, a notice names it as left out.
"""

from collections.abc import Mapping
from typing import NamedTuple

from tending.files.tables.words import JOB_WORDS, WORK_CENTRE, Words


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
ONE_OPERATOR = (
    "operator, server, person, employee, worker, who, operator name, opérateur, employé, operario,"
    "operador, empleado, operatore, dipendente, funcionário, medewerker, operatör, pracownik,"
    "pracovník"
)
# Under these a column may have names, or a number of people.
_OPERATORS = (
    "operators, servers, people, persons, employees, workers, staff, crew, headcount,"
    "number of operators, bediener, mitarbeiter, werker, personal, personen, anzahl mitarbeiter,"
    "besetzung, opérateurs, effectif, operarios, operadores, operatori, medewerkers, operatörer,"
    "operatorzy, pracownicy, obsluha"
)
_OPERATOR = Words((ONE_OPERATOR, _OPERATORS, _MACHINE.plain[1]))
# Whom a row of Shifts or Breaks is for. "Name" is left out: there it names the shift or holiday.
_OWNER = {
    "operator": Words(_OPERATOR.plain[:2]),
    "machine": Words((_MACHINE.plain[0], WORK_CENTRE)),
}
_SKILLS = Words(
    (
        "skills, may tend, can run, qualified for, qualifications, qualifikation, qualifikationen,"
        "compétences, habilidades, competencias, competenze, vaardigheden, kompetens, uprawnienia",
        _MACHINE.plain[0],
        WORK_CENTRE,
    )
)
_COUNT = Words(
    (
        "count, number of machines, quantity, qty, anzahl, anzahl maschinen, nombre de machines,"
        "cantidad, quantità, quantidade, aantal, antal, liczba, počet",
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
    "from": _FROM,
    "to": _TO,
    "date": _DATE,
}
_WEEK = {"days": _DAYS, "hours": _HOURS, "from": _FROM, "to": _TO}

# By the argument of `Instance` that each gives, in the order in which they are read.
SHEETS = {
    "settings": SheetWords(
        "Settings, cell, einstellungen, paramètres, ajustes, configuración, impostazioni,"
        "configurações, definições, instellingen, inställningar, ustawienia, nastavení",
        {},
    ),
    "machines": SheetWords(
        "Machines, printers, instruments, maschinen, máquinas, macchine, maskiner, maszyny, stroje,"
        "work centres, work centers, arbeitsplätze, postes de charge, centros de trabajo,"
        "centri di lavoro",
        {"machine": _MACHINE, "family": _FAMILY, "centre": Words((WORK_CENTRE,)), "count": _COUNT},
    ),
    "skills": SheetWords(
        "Operators, people, staff, employees, workers, skills, skill matrix, skills matrix,"
        "bediener, mitarbeiter, werker, personal, qualifikationen, opérateurs, personnel,"
        "operarios, operadores, operatori, personale, medewerkers, operatörer, operatorzy,"
        "pracownicy, pracovníci",
        {"operator": _OPERATOR, "machine": _SKILLS},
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
        {**_WEEK, **_OWNER},
    ),
    "machine_shifts": SheetWords(
        "Machine shifts, machine hours, maschinenschichten, maschinenlaufzeiten, horaires machines,"
        "horarios de máquinas, orari macchine, horários das máquinas, machine-uren, maskintider",
        {**_WEEK, "machine": _OWNER["machine"]},
    ),
    "breaks": SheetWords(
        "Breaks, holidays, holiday, public holidays, bank holidays, closures, pausen, feiertage,"
        "betriebsferien, betriebsurlaub, pauses, jours fériés, fériés, fermetures, pausas,"
        "descansos, festivos, feriados, pause, festività, chiusure, pauzes, feestdagen, raster,"
        "helgdagar, przerwy, święta, přestávky, svátky",
        {**_SPAN, **_OWNER},
        adds_up=True,
    ),
    "absences": SheetWords(
        "Absences, absence, leave, vacation, vacations, time off, abwesenheiten, abwesenheit,"
        "urlaub, fehlzeiten, congés, ausencias, vacaciones, assenze, ferie, férias, afwezigheid,"
        "verlof, frånvaro, nieobecności, urlopy, nepřítomnost, dovolená",
        {**_SPAN, "operator": _OPERATOR},
        adds_up=True,
    ),
    "machine_breaks": SheetWords(
        "Machine breaks, maschinenpausen, pauses machines, pausas de máquinas, pause macchine,"
        "machinepauzes, maskinpauser",
        {**_SPAN, "machine": _MACHINE},
        adds_up=True,
    ),
    "downtime": SheetWords(
        "Downtime, downtimes, maintenance, outages, wartung, wartungen, stillstand, stillstände,"
        "ausfälle, arrêts, paradas, mantenimiento, fermi, fermi macchina, manutenzione, manutenção,"
        "paragens, onderhoud, stilstand, underhåll, przestoje, odstávky, údržba",
        {"machine": Words((*_MACHINE.plain, WORK_CENTRE)), **_SPAN},
        adds_up=True,
    ),
    "memory": SheetWords("Plan memory", {}),
}

# The labels on the sheet Settings.
SETTING_WORDS = {
    **{field: JOB_WORDS[field] for field in ("load", "unload", "changeover", "max_wait", "unit")},
    **{field: JOB_WORDS[field] for field in ("pausable", "lag")},
    "machine_shifts": Words((SHEETS["machine_shifts"].titles,)),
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
