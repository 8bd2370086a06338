"""The Jinja layouts of whole documents, which Typst and LaTeX fill from the same content."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import jinja2

from eigensheet.sheets import content
from eigensheet.sheets.prose import angled_environment

TEMPLATES = Path(__file__).parent.parent / "templates"


def layout(name: str, **filters: Callable[..., Any]) -> jinja2.Template:
    environment = angled_environment([TEMPLATES])
    environment.globals["content"] = content
    environment.filters.update(filters, points=content.points_text)
    return environment.get_template(name)


def qr_code(link: str) -> str:
    """The link as an SVG."""
    import segno

    return str(segno.make(link, error="m").svg_inline(border=0, omitsize=True)).replace(
        "<svg ", '<svg xmlns="http://www.w3.org/2000/svg" ', 1
    )
