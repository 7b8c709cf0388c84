"""Hypothesis strategies for cases: plain dicts of `Instance`'s arguments with whole times."""

from hypothesis import strategies as st


@st.composite
def unit_cases(draw, max_jobs=6, *, min_jobs=1, min_machines=1, max_machines=4, max_processing=8):
    """Cases of the paper's model."""
    processing = draw(
        st.lists(st.integers(1, max_processing), min_size=min_jobs, max_size=max_jobs)
    )
    return {
        "processing": processing,
        "machines": draw(st.integers(min_machines, max_machines)),
        "load": [1] * len(processing),
        "unload": [1] * len(processing),
        "release": [0] * len(processing),
        "servers": "shared",
        "breaks": [],
    }


@st.composite
def cases(
    draw,
    max_jobs=5,
    *,
    min_jobs=1,
    min_machines=1,
    max_machines=4,
    max_processing=8,
    max_operation=3,
    max_release=10,
    max_breaks=3,
):
    """Cases of every variant: any times, zeros, releases, two servers, and untidy breaks."""
    jobs = draw(st.integers(min_jobs, max_jobs))

    def column(largest):
        return st.lists(st.integers(0, largest), min_size=jobs, max_size=jobs)

    def operation_times():
        same = st.integers(0, max_operation).map(lambda time: [time] * jobs)
        return draw(column(max_operation) | same)

    load, unload = operation_times(), operation_times()
    processing = draw(column(max_processing))
    pause = st.tuples(st.integers(0, 3 * max_processing), st.integers(1, max(1, max_operation + 1)))
    pauses = draw(st.just([]) | st.lists(pause, max_size=max_breaks))
    return {
        "processing": [
            p if s + p + t else 1 for s, p, t in zip(load, processing, unload, strict=True)
        ],
        "machines": draw(st.integers(min_machines, max_machines)),
        "load": load,
        "unload": unload,
        "release": draw(st.just([0] * jobs) | column(max_release)),
        "servers": draw(st.sampled_from(["shared", "separate"])),
        "breaks": [(start, start + length) for start, length in pauses],
    }
