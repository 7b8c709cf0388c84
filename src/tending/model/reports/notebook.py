"""How a schedule gets a picture in Jupyter, although the model knows nothing of pictures."""

from importlib import import_module


def render_html(subject: object) -> str:
    """The body of a `_repr_html_` method. The views are loaded only when a notebook calls it."""
    html: str = import_module("tending.views.notebook").to_html(subject)
    return html
