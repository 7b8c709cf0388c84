"""Bounds from processing times that the server's operations cannot fill exactly.

Let g be the largest number with s_i + t_j = 0 (mod g) for all jobs i and j: 2 in the unit model,
and s + t wherever all loads take s and all unloads t. Say that an operation is at depth d if d
machines are idle during it. Take a job loaded at depth a and unloaded at depth b. During its
processing, the server does a - b more loads than unloads, and idles for some time w_j. So

    p_j = w_j + a s_j + b t_j  (mod g).                                                       (*)
"""

import math

import numpy as np

from tending.bounds.server import always_served
from tending.bounds.sums import ceil_div, least_quotient, plus, running_sums, total
from tending.model import Ticks


def parity(ticks: Ticks) -> int:
    """The server idles for at least (sum of p mod g) / m. Unit model: an odd sum gives 2n + 1.

    Each depth has as many loads as unloads, so the sum of (*) over the jobs is
    sum p = sum w (mod g). An idle tick of the server counts in at most m of the w_j.
    """
    modulus = _modulus(ticks)
    if modulus == 1:
        return 0
    idle = ceil_div(total(ticks.processing) % modulus, ticks.machines)
    return int(ticks.release.min()) + total(ticks.load) + total(ticks.unload) + idle


def remainders(ticks: Ticks) -> int:
    """2 m C >= m S + E + sum (p_j mod g), where S is the server's work: each remainder is wasted.

    Say that the server idles for I, and the machines for W in all. Then

        m I + W >= sum (w_j + a s_j + b t_j).

    By (*), each term of that sum is at least p_j mod g. Now put in I = C - S and W = m C - E.

    More is wasted while the cell fills and empties. Let m be the most machines that are ever busy
    at once. That number is unknown, so the bound is the least over all its values. Each depth d < m
    then has a load and an unload. Take the whole multiples of g in d s and in d t out of the terms
    of their jobs. That keeps (*) true and the terms at least 0, so those multiples are wasted as
    well.
    """
    modulus = _modulus(ticks)
    if modulus == 1:
        return 0
    depth = np.arange(ticks.machines)
    filling = running_sums(depth * int(ticks.load.min()) // modulus * modulus)[1:]
    emptying = running_sums(depth * int(ticks.unload.min()) // modulus * modulus)[1:]
    served = total(ticks.load) + total(ticks.unload)
    wasted = total(ticks.length) + total(ticks.processing % modulus)
    share = least_quotient(plus(filling + emptying, wasted), depth + 1)
    return int(ticks.release.min()) + ceil_div(served + share, 2)


def _modulus(ticks: Ticks) -> int:
    """The number g, or 1 where the argument does not apply."""
    if not always_served(ticks):
        return 1
    load, unload = int(ticks.load[0]), int(ticks.unload[0])
    spreads = (int(np.gcd.reduce(times - times[0])) for times in (ticks.load, ticks.unload))
    return math.gcd(load + unload, *spreads)
