"""The shapes that arguments come in: single values, sequences, arrays, Series and dicts."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence, Set, Sized
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from tending.model.arrays import IntArray
from tending.model.errors import TendingError
from tending.model.limits import MAX_JOBS
from tending.model.reading.decimals import Numbers, Place
from tending.model.text import counted, quoted

Names: TypeAlias = tuple[str, ...]
PerJob: TypeAlias = Iterable[Any] | Mapping[Any, Any] | ArrayLike
"""One value per job: a sequence, an array, a Series, or a dict by job name."""

# How an empty cell prints, in Python, NumPy and pandas.
_MISSING = {"None", "nan", "<NA>", "NaT", "--"}


def is_single(value: object) -> bool:
    """Whether `value` is one thing rather than a collection."""
    if isinstance(value, str | bytes | bytearray) or getattr(value, "ndim", None) == 0:
        return True
    return not isinstance(value, Iterable) and not hasattr(value, "__array__")


def is_blank(value: object) -> bool:
    """Whether `value` is None, or what NumPy or pandas puts in an empty cell."""
    return not isinstance(value, int | str) and is_single(value) and str(value) in _MISSING


def label_text(label: Any) -> str:
    """A family or a work order as text. 7.0 gives "7", as pandas turns ints into floats."""
    whole = isinstance(label, float | np.floating) and float(label).is_integer()
    return str(int(label) if whole else label)


def as_column(values: Any, argument: str) -> Numbers:
    """The values of an ordered, flat collection, as a list or an array."""
    is_unordered = isinstance(values, Set) and not hasattr(values, "mapping")  # not dict.keys()
    if is_single(values) or is_unordered:
        raise TendingError(f"{argument}: {quoted(values)} is not a list. Give one value per job.")
    if isinstance(values, Sized) and _is_too_long(values):
        raise TendingError(f"{argument}: more than {MAX_JOBS:,} jobs. Split the instance.")
    if isinstance(values, Mapping):
        return list(values.values())
    if not hasattr(values, "__array__"):
        return values if isinstance(values, list | tuple) else list(values)
    if getattr(getattr(values, "dtype", None), "time_zone", None):
        return list(values)  # As an array, polars' times would lose their zone.
    array = np.asarray(values)
    if array.ndim != 1:
        raise TendingError(
            f"{argument}: a table of shape {array.shape} is not a list. Give one column."
        )
    # Masked entries become None, so that they are refused instead of being read through the mask.
    return values.tolist() if hasattr(values, "recordmask") and values.mask.any() else array


def labels_of(values: Any) -> Sequence[Any] | None:
    """The keys of a dict or the index of a Series."""
    if isinstance(values, Mapping):
        return list(values)
    index = getattr(values, "index", None)
    return index if hasattr(index, "is_unique") else None


def is_named(values: Any) -> bool:
    """Whether `values` is a dict, or a Series whose index is distinct and not mere row numbers."""
    if isinstance(values, Mapping):
        return True
    index: Any = labels_of(values)
    if index is None:
        return False
    return bool((index.dtype.kind not in "iu" or index.name is not None) and index.is_unique)


def names_in(values: Any) -> Names | None:
    """The job names that a dict's keys or a Series' index give, if any."""
    labels: Any = labels_of(values)
    return read_names(list(labels), len(labels)) if is_named(values) else None


def read_names(names: Any, jobs: int) -> Names:
    """One distinct text per job."""
    column = as_column(names, "names")
    _check_count(column, "names", jobs)
    if set(map(type, column)) != {str}:
        for job, name in enumerate(column):
            if is_blank(name):
                raise TendingError(f"names[{job}]: {quoted(name)} is not a name. Name every job.")
    texts = tuple(map(str, column))
    if len(set(texts)) < jobs:
        name, count = Counter(texts).most_common(1)[0]
        raise TendingError(f'names: {count} jobs are called "{name}". Give each its own name.')
    return texts


def per_job(values: Any, argument: str, jobs: int, keys: Sequence[Iterable[Any]]) -> Numbers:
    """One value per job, in job order.

    `keys` has each list of labels by which the jobs are known. A dict must have exactly the labels
    of one such list. The same holds for a Series whose index has any of those labels. Any other
    Series is taken by position.
    """
    column = as_column(values, argument)
    labels: Any = labels_of(values)
    if not is_named(values):
        # Row numbers mean something only beside the row numbers of another Series.
        keys = [key for key in keys if hasattr(key, "is_unique")]
    in_order = hasattr(labels, "equals") and any(map(labels.equals, keys))
    if labels is None or not keys or in_order:
        _check_count(column, argument, jobs)
        return column
    position = {str(label): index for index, label in enumerate(labels)}
    missing = None
    for key in keys:
        wanted = list(map(str, key))
        if position.keys() == set(wanted) and len(position) == len(column) == jobs:
            order = [position[label] for label in wanted]
            return column[order] if isinstance(column, np.ndarray) else [column[i] for i in order]
        if not position.keys().isdisjoint(wanted) or isinstance(values, Mapping):
            missing = missing or next((label for label in wanted if label not in position), None)
    if missing is not None:
        raise TendingError(f'{argument}: nothing is given for job "{missing}". Give every job.')
    _check_count(column, argument, jobs)
    return column


def read_indices(values: Numbers, place: Place, noun: str) -> IntArray:
    """Whole numbers from 0 up, in a new array."""
    if isinstance(values, np.ndarray):
        plain = values.dtype.kind in "iu"
    else:
        plain = set(map(type, values)) <= {int}
    array = np.asarray(values) if plain else None
    if array is None or not 0 <= int(array.min(initial=0)) <= int(array.max(initial=0)) < 2**63:
        for index, value in enumerate(values):
            if not is_whole(value) or not 0 <= int(value) < 2**63:
                raise TendingError(
                    f"{place(index)}: {quoted(value)} is not a {noun}. Count {noun}s from 0."
                )
    return np.array(values if array is None else array, dtype=np.int64)


def read_count(name: str, value: Any, least: int, most: float = math.inf) -> int:
    """An argument that must be a whole number from `least` to `most`."""
    if is_whole(value) and least <= int(value) <= most:
        return int(value)
    span = f"{least} or more" if most == math.inf else f"from {least} to {most:,}"
    raise TendingError(f"{name}: {quoted(value)} will not do. Give a whole number, {span}.")


def is_whole(value: Any) -> bool:
    """Whether `value` is a number equal to an integer, and not a bool."""
    if isinstance(value, bool | np.bool_ | np.timedelta64 | np.complexfloating) or is_blank(value):
        return False
    try:
        return is_single(value) and bool(int(value) == value)
    except (TypeError, ValueError, ArithmeticError):
        return False


def job_place(argument: str, names: Names | None) -> Place:
    """What an error calls a job's entry of an argument. It uses the jobs' names, if any."""
    if names is None:
        return lambda job: f"{argument}[{job}]"
    return lambda job: f'{argument} of job "{names[job]}"'


def _is_too_long(values: Sized) -> bool:
    try:
        return len(values) > MAX_JOBS
    except OverflowError:  # A range can be longer than len() can say.
        return True


def _check_count(column: Numbers, argument: str, jobs: int) -> None:
    if len(column) != jobs:
        raise TendingError(
            f"{argument}: {counted(len(column), 'value')} for {counted(jobs, 'job')}. "
            "Give one per job."
        )
