"""The windows of time in which the servers' work is priced. Any choice gives a true bound.

All machines want a server as a shift begins, before it ends, and at the end of the plan. Each such
moment gets nested windows of growing width. Together they make a price that falls with the distance
from the moment, which staggers the machines.

If the breaks are many, those of similar length share their prices, so that a long horizon has no
more prices than a short one. If the number of servers on duty varies, each number has a price too.
"""

from tending.solver.proving.machine_paths.network import Network
from tending.solver.proving.machine_paths.tuning import TUNING

Windows = dict[tuple[str, int, int], list[tuple[int, int]]]
"""The spans of each window. Its name has its place, its width's rank and its group of breaks."""


def windows_of(network: Network, end: int) -> Windows:
    """The windows for plans that end at about this time; none if no machine ever has to queue."""
    shop = network.shop
    horizon = int(network.edges[-1])
    staffing = shop.staffing(horizon)
    if shop.pools.total() <= min(staffing, default=shop.servers):
        return {}
    if not (widths := _widths(network)):
        return {}
    windows: Windows = {("all", 0, 0): [(0, horizon)]}
    windows |= {("on duty", count, 0): list(spans) for count, spans in staffing.items()}
    breaks = shop.long_breaks(widths[0], horizon)
    if len(breaks) <= TUNING.most_priced_breaks:
        groups = list(range(len(breaks)))
    else:  # Short, medium and long breaks.
        limits = widths[-1], 4 * shop.longest_job
        groups = [sum(resume - begin > limit for limit in limits) for begin, resume in breaks]
    for rank, width in enumerate(widths):
        windows["start", rank, 0] = [(0, shop.ticks.earliest_start + width)]
        windows["end", rank, 0] = [(max(end - width, 0), horizon)]
        for group, (begin, resume) in zip(groups, breaks, strict=True):
            windows.setdefault(("before", rank, group), []).append((max(begin - width, 0), begin))
            if resume < horizon:
                windows.setdefault(("after", rank, group), []).append((resume, resume + width))
    return windows


def _widths(network: Network) -> list[int]:
    """The rising widths of the nested windows.

    A visit is the mean time of a load and an unload together. The widths range from half a visit to
    about the time that the servers need to change over and load all machines.
    """
    shop = network.shop
    served = sum((kind.work.load + kind.work.unload) * kind.jobs for kind in shop.kinds)
    visit = served / sum(kind.jobs for kind in shop.kinds)
    changeover = max(-arc.served for arc in network.arcs.changeovers)
    widest = (1.5 * visit + changeover) * shop.pools.total() / shop.servers
    widths: list[int] = []
    width = min(widest, float(network.edges[-1]))
    while width >= max(visit / 2, network.bucket_width) and len(widths) < TUNING.most_widths:
        widths.append(int(width))
        width /= TUNING.window_growth
    return widths[::-1]
