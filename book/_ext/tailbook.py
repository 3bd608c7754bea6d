"""The book's Sphinx extension: static explorers, offline scripts and a Chapter 0."""

import os
import tempfile
from pathlib import Path
from typing import Any

import vl_convert
from docutils import nodes
from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment
from sphinx.environment.collectors.toctree import TocTreeCollector


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("builder-inited", prepare_build)
    app.connect("html-page-context", choose_scripts, priority=900)
    app.add_css_file("book.css")
    number_chapters_from_zero()
    return {"parallel_read_safe": True, "parallel_write_safe": True}


def prepare_build(app: Sphinx) -> None:
    """Tell the notebooks' kernels that they run for the site, and write Vega into it."""
    scratch = tempfile.TemporaryDirectory()
    app.connect("build-finished", lambda *_: scratch.cleanup())
    os.environ.update(TAILNB_STATIC="1", TAILNB_SCRATCH=scratch.name, TQDM_DISABLE="1")
    # Figures arrive inside the notebooks' output; this has Sphinx save them as files.
    app.builder.supported_data_uri_images = False

    vega = Path(app.outdir, "_static", "vega.js")
    vega.parent.mkdir(parents=True, exist_ok=True)
    # In a function of its own, because its globals clash with the theme's.
    bundle = vl_convert.javascript_bundle()  # type: ignore[call-arg]
    vega.write_text(f"(function () {{\n{bundle}\n}})();\n", encoding="utf-8")


def choose_scripts(
    app: Sphinx, _page: str, _template: str, context: dict[str, Any], doctree: nodes.document | None
) -> None:
    """Load Vega only where there is an explorer, and Thebe, which needs a network, nowhere."""
    scripts = context.get("script_files", [])
    scripts[:] = [s for s in scripts if "thebe" not in f"{s.filename}{s.attributes}".lower()]
    if doctree and any("tail-explorer" in raw.astext() for raw in doctree.findall(nodes.raw)):
        app.add_js_file("vega.js", loading_method="defer")
        app.add_js_file("explorer.js", loading_method="defer")


def number_chapters_from_zero() -> None:
    """Make the numbers of chapters, figures and theorems match the notebooks' names."""
    # Sphinx has no setting for this. It numbers figures straight after sections, from 1.
    number_figures = TocTreeCollector.assign_figure_numbers

    def lowered(number: Any) -> tuple[int, ...]:
        return (number[0] - 1, *number[1:]) if number else ()

    def from_zero(self: TocTreeCollector, env: BuildEnvironment) -> list[str]:
        for page, numbers in env.toc_secnumbers.items():
            numbers.update({anchor: lowered(number) for anchor, number in numbers.items()})
            for node in [env.titles[page], *env.tocs[page].findall(nodes.reference)]:
                if node.get("secnumber"):
                    node["secnumber"] = lowered(node["secnumber"])
        return number_figures(self, env)

    TocTreeCollector.assign_figure_numbers = from_zero  # type: ignore[method-assign]
