"""Sphinx extension: give each page its live figures, and nothing that needs a network."""

import re
from pathlib import Path
from typing import Any

from sphinx.application import Sphinx

from bwfs.widgets import scripts

PLACEHOLDER = re.compile(r'<div class="bwfs-live" data-view="([\w-]+)"')
WIDGET_STATE = "application/vnd.jupyter.widget-state+json"


def add_live_figures(
    app: Sphinx, page: str, template: str, context: Any, doctree: Any
) -> None:
    for view in sorted(set(PLACEHOLDER.findall(context.get("body", "")))):
        for name, text in (
            (f"live/{view}.js", scripts.page_script(view)),
            ("live/figure.css", scripts.source("figure.css")),
        ):
            target = Path(app.outdir, "_static", name)
            target.parent.mkdir(parents=True, exist_ok=True)
            target.write_text(text, "utf-8")
        app.add_js_file(f"live/{view}.js", loading_method="defer")
        app.add_css_file("live/figure.css")


def drop_unused_scripts(
    app: Sphinx, page: str, template: str, context: Any, doctree: Any
) -> None:
    """Thebe logs an error although it is off, and saved widget state is dead weight."""

    def is_unused(script: Any) -> bool:
        described = (
            f"{script.filename} {script.attributes.get('body', '')[:200]}".lower()
        )
        return "thebe" in described or script.attributes.get("type") == WIDGET_STATE

    context["script_files"][:] = [
        s for s in context["script_files"] if not is_unused(s)
    ]


def mend_citation_roles(
    app: Sphinx, page: str, template: str, context: Any, doctree: Any
) -> None:
    """Docutils gives the bibliography's entries a role that ARIA has withdrawn."""
    if "body" in context:
        context["body"] = context["body"].replace(
            'role="doc-biblioentry"', 'role="listitem"'
        )


def hide_launch_buttons(app: Sphinx, config: Any) -> None:
    """Binder needs a public repository, and the theme fails where there is none."""
    if not config.html_theme_options.get("repository_url"):
        config.html_theme_options["launch_buttons"] = {}


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("config-inited", hide_launch_buttons)
    app.connect("html-page-context", add_live_figures)
    app.connect("html-page-context", mend_citation_roles)
    app.connect("html-page-context", drop_unused_scripts, priority=900)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
