"""LS makespans of many small unit instances, run side by side in NumPy."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from tending.engine.insertion import insert
from tending.model import (
    MAX_HORIZON,
    MAX_TICKS,
    Instance,
    IntArray,
    TendingError,
    read_count,
    ticks_of,
)

# Working arrays of about this size stay in the processor's cache.
_BYTES = 120_000

# Below this processing time, nearly every job and its wait fit in a window of 64 slots.
_WINDOW_TIMES = 48

# Up to this many machines, `_track_unloads` with 16-bit words is faster than `_slide_windows`.
_FEW_MACHINES = 4

_UNKNOWN = -1


def batch_makespans(processing: IntArray, machines: int) -> IntArray:
    """The LS makespan of each row of processing times, in which 0 stands for no job.

    >>> batch_makespans(np.array([[2, 2, 2], [1, 0, 4]]), machines=2).tolist()
    [9, 7]
    """
    table = np.asarray(processing)
    longest = _check(table)
    machines = min(read_count("machines", machines, least=1), table.shape[1])
    makespans = np.full(len(table), _UNKNOWN if longest else 0, np.int64)
    # Each kernel computes the rows that fit in its integer type, and leaves the others unknown for
    # a slower method.
    if longest < _WINDOW_TIMES and machines > _FEW_MACHINES:
        _fill_unknown(makespans, table, partial(_slide_windows, machines=machines), np.uint64, 1)
    # The other machines' 2(m - 1) operations block two starts each, so the load is in one of the
    # first 4m - 2 slots. Take the narrowest word with that many bits, as it is fastest. If even 64
    # bits are too few for that bound, most actual waits still fit.
    fitting = (bits for bits in (16, 32) if 4 * machines <= bits and longest < 2 ** (bits - 1))
    word = np.dtype(f"uint{next(fitting, 64)}")
    _fill_unknown(makespans, table, partial(_track_unloads, machines=machines), word, machines)
    for row in np.flatnonzero(makespans == _UNKNOWN):
        ticks = ticks_of(Instance(table[row][table[row] > 0], machines=machines))
        makespans[row] = insert(ticks).makespan
    return makespans


def _fill_unknown(
    makespans: IntArray,
    table: IntArray,
    kernel: Callable[[NDArray[Any]], IntArray],
    word: DTypeLike,
    words_per_row: int,
) -> None:
    """Run a kernel on the rows whose makespan is unknown, in pieces that fit in the cache."""
    unknown = np.flatnonzero(makespans == _UNKNOWN)
    step = max(256, _BYTES // (np.dtype(word).itemsize * max(words_per_row, 4)))
    for first in range(0, len(unknown), step):
        rows = unknown[first : first + step]
        makespans[rows] = kernel(_jobs_first(table.take(rows, axis=0)).T.astype(word, order="C"))


def _slide_windows(columns: NDArray[Any], machines: int) -> IntArray:
    """`slots.slide_window` for many instances, with each window in one 64-bit word.

    A second word marks the unloads alone. Its lowest bit is the machine that is free first, so it
    replaces the heap.
    """
    one, count = np.uint64(1), columns.shape[1]
    window, unloads = np.ones(count, np.uint64), np.zeros(count, np.uint64)
    base, makespan = np.zeros((2, count), np.uint64)
    overflow = np.zeros(count, bool)
    for position, processing in enumerate(columns):
        if position >= machines:
            first = unloads & -unloads
            shift = _bit_index(first)
            unloads = (unloads ^ first) >> shift
            window >>= shift
            base += shift
        offset, present = processing + one, processing != 0
        blocked = window | window >> offset
        load = ~blocked & (blocked + one)
        unload = load << offset
        overflow |= present & (unload == 0)
        window |= load | unload
        unloads |= unload
        np.maximum(makespan, base + _bit_index(unload), out=makespan, where=present)
    return np.where(overflow, _UNKNOWN, makespan.astype(np.int64))


def _track_unloads(columns: NDArray[Any], machines: int) -> IntArray:
    """LS for processing times of any size. Only the waits must fit in a word.

    Slots are counted from `base`, the last unload of the machine that is free first. `unloads` has
    each machine's last unload slot in increasing order, and `loads` is a bitset of the load slots.
    In NumPy, a shift by the word's size or more gives 0. That drops the slots that are too far
    ahead, and also negative slots, which wrap around to large unsigned numbers.
    """
    word, count = columns.dtype, columns.shape[1]
    one = word.type(1)
    unloads, loads = np.zeros((machines, count), word), np.zeros(count, word)
    base, makespan = np.full(count, -1, np.int64), np.zeros(count, np.int64)
    overflow = np.zeros(count, bool)
    for processing in columns:
        offset, present = processing + one, processing != 0
        np.add(base, unloads[0], out=base, dtype=np.int64, casting="unsafe")
        loads >>= unloads[0]
        others = unloads[1:] - unloads[0]
        blocked = np.bitwise_or.reduce(one << others | one << (others - offset), axis=0)
        blocked |= loads | loads >> offset | one
        load = ~blocked & (blocked + one)
        overflow |= present & (load == 0)
        loads |= load
        unload = _bit_index(load) + offset
        # Insert into the sorted rows: row k is the new slot, clipped to its old neighbours.
        unloads[0] = unload
        np.maximum(others, unload, out=unloads[1:])
        np.minimum(unloads[:-1], others, out=unloads[:-1])
        np.add(base, unloads[-1], out=makespan, where=present, dtype=np.int64, casting="unsafe")
    return np.where(overflow, _UNKNOWN, makespan + (columns[0] != 0))


def _bit_index(power: NDArray[Any]) -> NDArray[Any]:
    """The logarithms of powers of two, read from the exponent field of a float."""
    return ((power.astype(np.float32).view(np.int32) >> 23) - 127).astype(power.dtype)


def _jobs_first(rows: IntArray) -> IntArray:
    """The same lists, with the zeros at the end of each row."""
    absent = rows == 0
    if not absent.any() or not (absent[:, :-1] > absent[:, 1:]).any():
        return rows
    packed = np.zeros_like(rows)
    packed[np.arange(rows.shape[1]) < (~absent).sum(axis=1, keepdims=True)] = rows[~absent]
    return packed


def _check(table: NDArray[Any]) -> int:
    """Refuse anything but a 2-D array of valid processing times, and return the longest."""
    if table.ndim != 2 or table.dtype.kind not in "iu":
        raise TendingError(
            f"processing: a {table.ndim}-D array of {table.dtype} is not a batch. "
            "Give a 2-D array of integers, one instance a row."
        )
    low, high = int(table.min(initial=0)), int(table.max(initial=0))
    limit = min(MAX_TICKS, MAX_HORIZON // max(1, table.shape[1]) - 2)
    if low < 0 or high > limit:
        raise TendingError(
            f"processing: {low if low < 0 else high} is out of range. Give 0 to {limit:,}."
        )
    return high
