"""Schedule machines that share servers for loading and unloading.

>>> import tending
>>> instance = tending.Instance([12, 7, 30, 9], machines=3)
>>> tending.lpt_schedule(instance).makespan
32
"""

import importlib as _importlib
import typing as _typing

if _typing.TYPE_CHECKING:
    from tending import studies, theory
    from tending.bounds import lower_bound, lower_bounds
    from tending.engine import edd_schedule, list_schedule, lpt_schedule
    from tending.files import (
        read_instance,
        read_instances,
        read_schedule,
        write_instance,
        write_schedule,
    )
    from tending.model import (
        Instance,
        Schedule,
        TendingError,
        TendingWarning,
        Violation,
        violations,
    )
    from tending.solver import Result, plan_changes, replan, solve
    from tending.theory import RatioReport, check_ratio, guarantee
    from tending.views import (
        plot_gantt,
        plot_guarantees,
        plot_profile,
        plot_progress,
        plot_sizing,
        plot_trace,
        text_gantt,
        write_picture,
    )

__version__ = "0.1.0"

__all__ = [
    "Instance",
    "RatioReport",
    "Result",
    "Schedule",
    "TendingError",
    "TendingWarning",
    "Violation",
    "check_ratio",
    "edd_schedule",
    "guarantee",
    "list_schedule",
    "lower_bound",
    "lower_bounds",
    "lpt_schedule",
    "plan_changes",
    "plot_gantt",
    "plot_guarantees",
    "plot_profile",
    "plot_progress",
    "plot_sizing",
    "plot_trace",
    "read_instance",
    "read_instances",
    "read_schedule",
    "replan",
    "solve",
    "studies",
    "text_gantt",
    "theory",
    "violations",
    "write_instance",
    "write_picture",
    "write_schedule",
]

# Each layer loads on first use. So a program pays only for what it needs, and the command is ready
# for Ctrl-C before NumPy's import begins.
_LAZY = {
    "model": ("Instance", "Schedule", "TendingError", "TendingWarning", "Violation", "violations"),
    "engine": ("edd_schedule", "list_schedule", "lpt_schedule"),
    "bounds": ("lower_bound", "lower_bounds"),
    "solver": ("Result", "plan_changes", "replan", "solve"),
    "theory": ("RatioReport", "check_ratio", "guarantee"),
    "studies": (),
    "files": (
        "read_instance",
        "read_instances",
        "read_schedule",
        "write_instance",
        "write_schedule",
    ),
    "views": (
        "plot_gantt",
        "plot_guarantees",
        "plot_profile",
        "plot_progress",
        "plot_sizing",
        "plot_trace",
        "text_gantt",
        "write_picture",
    ),
}


def _load(name: str) -> object:
    for layer, names in _LAZY.items():
        if name == layer or name in names:
            module = _importlib.import_module(f"{__name__}.{layer}")
            globals()[name] = module if name == layer else getattr(module, name)
            return globals()[name]
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]


if not _typing.TYPE_CHECKING:  # Hidden, so that type checkers still catch a misspelt name.
    __getattr__ = _load
