"""The stretches of time in which the servers' work is priced. Any choice gives a true bound.

All machines want a server as a shift begins, before it ends, and at the end of the plan. Nested
windows of growing width at those moments make a price that falls with the distance from them,
which staggers the machines. Where breaks are many, those of about one length share their prices, so
that a long horizon has no more of them than a short one. If the number of servers on duty varies,
each number has a price too.
"""

from tending.solver.proving.machine_paths.network import Network
from tending.solver.proving.machine_paths.tuning import TUNING

Windows = dict[tuple[str, int, int], list[tuple[int, int]]]
"""By name, the starts and ends of the stretches that share a price."""


def windows_of(network: Network, end: int) -> Windows:
    """The windows for plans that end at about this time; none if no machine ever has to queue."""
    shop, horizon = network.shop, int(network.edges[-1])
    staffing = shop.staffing(horizon)
    if shop.pools.total() <= min(staffing, default=shop.servers) or not (
        widths := _widths(network)
    ):
        return {}
    windows: Windows = {("all", 0, 0): [(0, horizon)]}
    windows |= {("on duty", count, 0): list(spans) for count, spans in staffing.items()}
    breaks = shop.long_breaks(widths[0], horizon)
    groups = [(b - a > widths[-1]) + (b - a > 4 * shop.longest_job) for a, b in breaks]
    if len(breaks) <= TUNING.most_breaks_apart:
        groups = list(range(len(breaks)))
    for rank, width in enumerate(widths):
        windows["start", rank, 0] = [(0, shop.ticks.earliest_start + width)]
        windows["end", rank, 0] = [(max(end - width, 0), horizon)]
        for group, (begin, resume) in zip(groups, breaks, strict=True):
            windows.setdefault(("before", rank, group), []).append((max(begin - width, 0), begin))
            if resume < horizon:
                windows.setdefault(("after", rank, group), []).append((resume, resume + width))
    return windows


def _widths(network: Network) -> list[int]:
    """From half a visit to a machine up to the time that it takes to change over and load all."""
    shop = network.shop
    served = sum((kind.work.load + kind.work.unload) * kind.jobs for kind in shop.kinds)
    visit = served / sum(kind.jobs for kind in shop.kinds)
    changeover = max(-arc.served for arc in network.arcs.changeovers)
    widest = (1.5 * visit + changeover) * shop.pools.total() / shop.servers
    widths, width = list[int](), min(widest, float(network.edges[-1]))
    while width >= max(visit / 2, network.grain) and len(widths) < TUNING.most_widths:
        widths.append(int(width))
        width /= TUNING.window_growth
    return widths[::-1]
