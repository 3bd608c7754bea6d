"""One answer as a single HTML page, with its plots inside it and no script."""

from collections.abc import Sequence

import jinja2
from markupsafe import Markup

from tailnb import __version__
from tailnb.display import diagnostics
from tailnb.display.marks import Panel
from tailnb.display.output import image_html, table_html
from tailnb.display.plots import render
from tailnb.display.side_by_side import METHODS_CAPTION, methods_columns, side_by_side
from tailnb.question import Answer

_TEMPLATES = jinja2.Environment(autoescape=True, trim_blocks=True)
_BODY = _TEMPLATES.from_string("""\
<table class="answer">
{% for name, text in answer.facts.items() %}
<tr><th scope="row" style="text-align:left">{{ name }}</th><td>{{ text }}</td></tr>
{% endfor %}
</table>
<h2>Warnings</h2>
{% for text in answer.warnings %}
<p class="warning">{{ text }}</p>
{% else %}
<p>None of the checks raised a doubt. They cannot see a change that is yet to come.</p>
{% endfor %}
<h2>Rarer and rarer events</h2>
{{ levels }}
<h2>The shape of the tail</h2>
{{ shape }}
<h2>The methods side by side</h2>
{{ methods }}
""")
_PAGE = _TEMPLATES.from_string("""\
<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy"
  content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<title>The tail of {{ source }}</title>
<style>
body { max-width: 760px; margin: 2rem auto; padding: 0 1rem; color: #222; background: #fff;
  font: 16px/1.5 system-ui, sans-serif; overflow-wrap: break-word; }
h1 { font-size: 1.6rem; }
h2 { font-size: 1.2rem; margin-top: 2rem; break-after: avoid; }
figure { margin: 0; break-inside: avoid; }
figcaption, caption, footer { color: #555; font-size: 0.9rem; text-align: left; }
footer { margin-top: 2rem; }
table { border-collapse: collapse; width: 100%; font-variant-numeric: tabular-nums; }
th, td { padding: 0.3rem 0.6rem; border-bottom: 1px solid #ddd; vertical-align: top; }
.answer th { white-space: nowrap; }
.answer tr:is(:nth-child(3), :nth-child(4)) { background: #e7f1ea; font-weight: 600; }
.warning { border-left: 4px solid #e69f00; padding-left: 0.8rem; }
.tail-table { overflow-x: auto; font-size: 0.9rem; }
</style>
</head>
<body>
<main>
<h1>The tail of {{ source }}</h1>
{{ body }}
</main>
<footer>Made by tailnb {{ version }}. The interval assumes independent values from one unchanging
law. Chapters 6 and 7 of <cite>Estimating Tails</cite> explain the method and the plots.</footer>
</body>
</html>
""")


def report_page(answer: Answer, source: str) -> str:
    """The whole page. `source` is the name of the file, and like every name it stays text."""
    return _PAGE.render(source=source, body=Markup(report_body(answer)), version=__version__)


def report_body(answer: Answer) -> str:
    """The answer, its warnings, the plots and the table of methods."""
    methods = table_html(methods_columns(answer, side_by_side(answer)), caption=METHODS_CAPTION)
    return _BODY.render(
        answer=answer,
        levels=_figure(
            [diagnostics.level_panel(answer)], diagnostics.LEVELS_ALT, diagnostics.LEVELS_CAPTION
        ),
        shape=_figure(
            diagnostics.diagnostic_panels(answer.column, answer.question),
            diagnostics.DIAGNOSTICS_ALT,
            diagnostics.DIAGNOSTICS_CAPTION,
        ),
        methods=Markup(methods),
    )


def _figure(panels: Sequence[Panel], alt: str, caption: str) -> Markup:
    image = Markup(image_html(render(panels), alt))
    return Markup("<figure>{}<figcaption>{}</figcaption></figure>").format(image, caption)
