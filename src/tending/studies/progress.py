"""A progress bar for work that is counted in whole items."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

Advance = Callable[[], object]


@contextmanager
def counting_bar(total: int, noun: str, visible: bool, done: int = 0) -> Iterator[Advance]:
    """A bar on standard error that is wiped at the end. Yields the call that counts one item."""
    if not visible:
        yield lambda: None
        return

    from tqdm import tqdm  # Slow to import, and most runs show no bar.

    with tqdm(total=total, initial=done, unit=noun, leave=False, dynamic_ncols=True) as bar:
        yield bar.update
