"""An executed notebook as one HTML page that needs no network and loads no script."""

import copy
import html
import logging
from typing import Literal

from jinja2 import DictLoader, pass_context
from jinja2.runtime import Context
from latex2mathml.converter import convert
from nbconvert import HTMLExporter
from nbconvert.filters.markdown_mistune import IPythonRenderer, MarkdownWithMath
from nbformat import NotebookNode

#: The MIME type of an output that is a widget.
_WIDGET = "application/vnd.jupyter.widget-view+json"
#: What the page shows in its place.
_WIDGET_NOTE = "<p><em>A widget stands here. Run the notebook in JupyterLab to use it.</em></p>"
#: nbconvert's page in JupyterLab's look, without its scripts.
_TEMPLATE = """{% extends "lab/index.html.j2" %}
{% block html_head_js %}{% endblock %}
{% block html_head_js_mathjax %}{% endblock %}
{% block html_head_js_mermaidjs %}{% endblock %}
{% block html_head_css %}<style>
main { max-width: 70rem; margin: auto; }
math { font-size: 1.1em; }
math[display="block"] { margin: 1em 0; }
</style>{% endblock %}
"""


def to_html(notebook: NotebookNode, title: str) -> str:
    """Render `notebook`, with its formulas as MathML and a note in place of each widget."""
    notebook = copy.deepcopy(notebook)
    notebook.metadata.pop("widgets", None)
    for cell in notebook.cells:
        for output in cell.get("outputs", ()):
            data = output.get("data", {})
            if _WIDGET in data:
                output.data = {"text/html": _WIDGET_NOTE}
            elif "text/latex" in data:  # as Markdown, its formulas reach the renderer below
                data.setdefault("text/markdown", data.pop("text/latex"))
    exporter = _Exporter(
        extra_loaders=[DictLoader({"page": _TEMPLATE})],
        template_file="page",
        log=logging.Logger(__name__, logging.ERROR),
    )
    page, _ = exporter.from_notebook_node(notebook, {"metadata": {"name": title}})
    return page


def _mathml(tex: str, display: Literal["inline", "block"]) -> str:
    """Convert a formula, or show its source if it cannot be converted."""
    try:
        return convert(tex, display=display)
    except Exception:  # the converter's errors share no base class
        return f"<code>{html.escape(tex)}</code>"


class _Renderer(IPythonRenderer):
    """Writes formulas as MathML, which a browser shows without MathJax."""

    def inline_math(self, body: str) -> str:
        return _mathml(body, "inline")

    def block_math(self, body: str) -> str:
        return _mathml(body, "block")

    def latex_environment(self, name: str, body: str) -> str:
        return _mathml(rf"\begin{{{name}}}{body}\end{{{name}}}", "block")


class _Exporter(HTMLExporter):
    """Renders all Markdown with `_Renderer`."""

    @pass_context
    def markdown2html(self, context: Context, source: str) -> str:
        attachments = context.get("cell", {}).get("attachments", {})
        renderer = _Renderer(escape=False, attachments=attachments)
        return MarkdownWithMath(renderer=renderer).render(source)
