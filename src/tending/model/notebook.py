"""How a schedule gets a picture in Jupyter, although the model knows nothing of pictures."""

from collections.abc import Callable
from typing import Any

_renderers: list[Callable[[Any], str | None]] = []


def set_html_renderer(renderer: Callable[[Any], str | None]) -> None:
    """Choose the function that turns a schedule or a result into HTML."""
    _renderers[:] = [renderer]


def render_html(subject: object) -> str | None:
    """The body of a `_repr_html_` method. On None, Jupyter shows plain text."""
    return _renderers[0](subject) if _renderers else None
