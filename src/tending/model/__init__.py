"""Instances, schedules, exact time and the feasibility check. Imports no other layer.

Start at `instance` and `schedule`, which are what a user sees. Inside them are `ticks` and
`solution`: the same problem and plan in whole numbers, on which all other layers work.

- The parts of `Ticks`: `resources`, `choices`, `changeovers`, `routes` and `under_way`.
- `features` says how a cell differs from the paper's, and which code may be used on it.
- `outlook` and `positions` turn a cell with shifts or started jobs into one that a search can take.
- For replanning: `memory`, `news` and `job_table`.
- `reading/` builds the ticks, with `calendar/` for dates and shifts. `assignment/` completes a plan
  that has only times, `feasibility/` checks a plan, and `reports/` describes it.
"""

from tending.model.arrays import Array, IntArray, Time, TimeArray, read_only
from tending.model.calendar.clock import Clock
from tending.model.calendar.date_texts import (
    begins_with_date,
    has_time_of_day,
    is_never,
    is_time_of_day,
    looks_like_moment,
    may_be_day_and_month,
    names_date,
    split_span,
    unpacked,
    without_midnight,
    year_first,
)
from tending.model.calendar.exact_hours import ExactHours
from tending.model.calendar.moments import DATE_ORDERS, format_moment, read_moment
from tending.model.calendar.shifts import Shifts
from tending.model.calendar.spans import Spans, meets, without_empty
from tending.model.calendar.working_time import Buckets, Calendar, end_of_shared_work
from tending.model.changeovers import UNMOUNTED, Changeovers
from tending.model.choices import BARRED, Choices
from tending.model.errors import (
    InternalError,
    MissingFieldError,
    TendingError,
    TendingWarning,
    notify,
)
from tending.model.extras import require
from tending.model.feasibility import Violation, violations
from tending.model.features import (
    FREEDOMS,
    OBSTACLES,
    REAL,
    RIGID,
    SHOP,
    SHOP_OBSTACLES,
    Feature,
    Scope,
)
from tending.model.instance import (
    Instance,
    arguments_of,
    clock_of,
    given_names,
    given_work_orders,
    headline,
    job_name,
    machines_of,
    news_of,
    read_point,
    staff_of,
    ticks_of,
    with_news,
)
from tending.model.job_table import (
    Job,
    ending_at,
    jobs_of,
    time_of,
    with_finished,
    with_jobs,
    with_links,
    without_finished,
)
from tending.model.limits import MAX_HORIZON, MAX_JOBS, MAX_SERVERS, MAX_TICKS
from tending.model.memory import Fact, Memory, details_of, facts_of, plain_time
from tending.model.misfit import MisfitError, naming_misfits
from tending.model.news import (
    CELL_SETTINGS,
    ENDS_AHEAD,
    STARTS_AHEAD,
    TIMES_OFF,
    News,
    Progress,
    read_near,
)
from tending.model.outlook import Outlook
from tending.model.positions import with_reachable_starts
from tending.model.reading.arguments import as_column, is_single, read_count
from tending.model.reading.machines import Machines
from tending.model.reading.order import read_order
from tending.model.reading.routes import CircleError
from tending.model.reading.staff import read_servers
from tending.model.reading.work_orders import part_name
from tending.model.reports.activity import Operations, operations, utilisation
from tending.model.reports.lateness import reasons, tardiness_alone
from tending.model.reports.notebook import render_html
from tending.model.reports.orders import (
    TIMES_SIGN,
    OrderBook,
    Run,
    WorkOrder,
    has_orders,
    with_count,
)
from tending.model.reports.plain_times import day_text, due_text, duration_text, moment_text
from tending.model.reports.records import (
    order_lines,
    order_records,
    order_table,
    run_records,
    status_text,
    verdict,
)
from tending.model.reports.to_do import (
    Step,
    server_names,
    server_titles,
    short_to_do,
    step_subject,
    to_do,
)
from tending.model.reports.usage import Utilisation
from tending.model.routes import Routes
from tending.model.schedule import (
    Schedule,
    makespan_ticks,
    order_book,
    schedule_of,
    solution_of,
    start_ticks,
)
from tending.model.solution import Objective, Solution
from tending.model.text import (
    aligned,
    counted,
    display_width,
    format_time,
    printable,
    quoted,
    summary,
    with_unit,
)
from tending.model.ticks import UNLIMITED, Ticks
from tending.model.units import MILLISECONDS, UNITS, units_per_hour

__all__ = [
    "BARRED",
    "CELL_SETTINGS",
    "DATE_ORDERS",
    "ENDS_AHEAD",
    "FREEDOMS",
    "MAX_HORIZON",
    "MAX_JOBS",
    "MAX_SERVERS",
    "MAX_TICKS",
    "MILLISECONDS",
    "OBSTACLES",
    "REAL",
    "RIGID",
    "SHOP",
    "SHOP_OBSTACLES",
    "STARTS_AHEAD",
    "TIMES_OFF",
    "TIMES_SIGN",
    "UNITS",
    "UNLIMITED",
    "UNMOUNTED",
    "Array",
    "Buckets",
    "Calendar",
    "Changeovers",
    "Choices",
    "CircleError",
    "Clock",
    "ExactHours",
    "Fact",
    "Feature",
    "Instance",
    "IntArray",
    "InternalError",
    "Job",
    "Machines",
    "Memory",
    "MisfitError",
    "MissingFieldError",
    "News",
    "Objective",
    "Operations",
    "OrderBook",
    "Outlook",
    "Progress",
    "Routes",
    "Run",
    "Schedule",
    "Scope",
    "Shifts",
    "Solution",
    "Spans",
    "Step",
    "TendingError",
    "TendingWarning",
    "Ticks",
    "Time",
    "TimeArray",
    "Utilisation",
    "Violation",
    "WorkOrder",
    "aligned",
    "arguments_of",
    "as_column",
    "begins_with_date",
    "clock_of",
    "counted",
    "day_text",
    "details_of",
    "display_width",
    "due_text",
    "duration_text",
    "end_of_shared_work",
    "ending_at",
    "facts_of",
    "format_moment",
    "format_time",
    "given_names",
    "given_work_orders",
    "has_orders",
    "has_time_of_day",
    "headline",
    "is_never",
    "is_single",
    "is_time_of_day",
    "job_name",
    "jobs_of",
    "looks_like_moment",
    "machines_of",
    "makespan_ticks",
    "may_be_day_and_month",
    "meets",
    "moment_text",
    "names_date",
    "naming_misfits",
    "news_of",
    "notify",
    "operations",
    "order_book",
    "order_lines",
    "order_records",
    "order_table",
    "part_name",
    "plain_time",
    "printable",
    "quoted",
    "read_count",
    "read_moment",
    "read_near",
    "read_only",
    "read_order",
    "read_point",
    "read_servers",
    "reasons",
    "render_html",
    "require",
    "run_records",
    "schedule_of",
    "server_names",
    "server_titles",
    "short_to_do",
    "solution_of",
    "split_span",
    "staff_of",
    "start_ticks",
    "status_text",
    "step_subject",
    "summary",
    "tardiness_alone",
    "ticks_of",
    "time_of",
    "to_do",
    "units_per_hour",
    "unpacked",
    "utilisation",
    "verdict",
    "violations",
    "with_count",
    "with_finished",
    "with_jobs",
    "with_links",
    "with_news",
    "with_reachable_starts",
    "with_unit",
    "without_empty",
    "without_finished",
    "without_midnight",
    "year_first",
]
