"""The explorer on the site: its views on a grid, as a Vega-Lite chart with bound sliders.

The chart is plain data, since importing Altair would add seconds to the build of every chapter.
The tests hold it to Vega-Lite's schema.
"""

import json
from collections.abc import Sequence
from html import escape
from itertools import product
from typing import Any

import numpy as np

from tailnb.display.explorer import Explorer
from tailnb.display.marks import Mark, Panel
from tailnb.display.style import Style
from tailnb.results import Floats

Spec = dict[str, Any]

_CONFIG = {
    "axis": {
        "gridColor": "#ECECEC",
        "titleFontWeight": "normal",
        "titleFontSize": 12,
        "labelFontSize": 11,
    },
    "legend": {"orient": "bottom", "labelFontSize": 12, "labelLimit": 300},
    "title": {"fontWeight": "normal"},
    "view": {"stroke": None},
}


def static_html(explorer: Explorer) -> str:
    """The chart and its readouts as data, for the site's explorer.js to mount."""
    views = [explorer.at(k, p) for k, p in product(explorer.k, explorer.p)]
    marks = [mark for panel in views[0].panels for mark in panel.marks]
    legend = {mark.style.label: mark.style for mark in marks if mark.style.label}
    datasets: Spec = {}
    panels = zip(*(view.panels for view in views), strict=True)
    spec = {
        "$schema": "https://vega.github.io/schema/vega-lite/v6.json",
        "concat": [_panel(states, legend, datasets) for states in panels],
        "params": _sliders(explorer),
        "config": _CONFIG,
        "datasets": datasets,
    }
    payload = {"spec": spec, "readouts": [list(view.readout.items()) for view in views]}
    text = json.dumps(payload, separators=(",", ":"), allow_nan=False).replace("<", "\\u003c")
    return (
        '<div class="tail-explorer mathjax_ignore" role="group" '
        f'aria-label="{escape(explorer.alt)}">'
        '<div class="sliders"></div><dl class="readout" aria-live="polite"></dl>'
        "<div class='chart'></div><noscript>The sliders need JavaScript.</noscript>"
        f'<script type="application/json">{text}</script></div>'
    )


def _sliders(explorer: Explorer) -> list[Spec]:
    """The two sliders, and `state`: the place of their values in the list of views."""
    k, count = explorer.k, len(explorer.p)
    k_slider = {"input": "range", "min": k[0], "max": k[-1], "step": k.step}
    p_slider = {"input": "range", "min": 0, "max": count - 1, "step": 1}
    first_k, first_p = int(explorer.start[0]), explorer.p.index(explorer.start[1])
    return [
        {"name": "k", "value": first_k, "bind": k_slider | {"name": explorer.k_name}},
        {"name": "p", "value": first_p, "bind": p_slider | {"name": explorer.p_name}},
        {"name": "state", "expr": f"(k - {k[0]}) / {k.step} * {count} + 1 * p"},
    ]


def _panel(states: Sequence[Panel], legend: dict[str, Style], datasets: Spec) -> Spec:
    panel = states[0]
    x = _axis(panel.x_title, "x" in panel.log, panel.x_range, panel.x_names)
    y_range = (len(panel.y_names) - 0.5, -0.5) if panel.y_names else panel.y_range
    y = _axis(panel.y_title, "y" in panel.log, y_range, panel.y_names)
    layers = []
    for marks in zip(*(state.marks for state in states), strict=True):
        name, mark = f"mark{len(datasets)}", marks[0]
        datasets[name] = _distinct_rows(marks)
        channels = {c: {"field": c} | {"x": x, "y": y}.get(c, {}) for c in mark.columns}
        layers.append(
            {
                "data": {"name": name},
                "mark": _look(mark) | {"color": mark.style.colour, "clip": True, "aria": False},
                "transform": [
                    {"filter": "indexof(datum.states, state) >= 0"},
                    {"calculate": json.dumps(mark.style.label), "as": "series"},
                    {"flatten": list(mark.columns)},
                ],
                "encoding": channels | ({"color": _key(legend)} if mark.style.label else {}),
            }
        )
    return {"layer": layers, "title": panel.title, "height": 250}


def _axis(title: str, log: bool, limits: tuple[float, float] | None, names: Sequence[str]) -> Spec:
    scale: Spec = {"type": "log"} if log else {"type": "linear", "zero": False}
    scale |= {"domain": [float(limit) for limit in limits]} if limits else {"padding": 8}
    ticks: Spec = {"tickCount": 5, "format": ",.6~g", "labelOverlap": "greedy"}
    if names:
        ticks = {
            "values": list(range(len(names))),
            "labelExpr": f"{json.dumps(names)}[datum.value]",
        }
    return {"type": "quantitative", "title": title, "scale": scale | {"nice": False}, "axis": ticks}


def _look(mark: Mark) -> Spec:
    width = 1.2 * mark.style.width
    stroke = {"strokeWidth": width, "strokeDash": [width * d for d in mark.style.dash]}
    match mark.kind:
        case "line":
            return {"type": "line", "order": False, **stroke}
        case "points":
            size = float(np.clip(140 / np.sqrt(max(1, mark.columns["x"].size)), 12, 70))
            return {"type": "circle", "size": size, "opacity": 1}
        case "band":
            return {"type": "area", "fillOpacity": 0.25, "opacity": 1}
        case "spans":
            return {"type": "rule", "strokeWidth": 3.5 if mark.columns["x"].size < 40 else 1}
        case "bars":
            return {"type": "rule", "strokeWidth": 3.5}
        case "shade":
            return {"type": "rect", "fillOpacity": 0.25, "opacity": 1}
        case "note":
            return {"type": "text", "text": mark.text, "dy": -9, "fontSize": 12}
        case "hline" | "vline":
            return {"type": "rule", **stroke}


def _key(legend: dict[str, Style]) -> Spec:
    """The encoding that enters a labelled mark in the legend."""
    dashes = json.dumps({label: [2 * d for d in style.dash] for label, style in legend.items()})
    return {
        "field": "series",
        "type": "nominal",
        "scale": {"domain": list(legend), "range": [style.colour for style in legend.values()]},
        "legend": {
            "title": None,
            "symbolType": "stroke",
            "symbolSize": 700,
            "symbolStrokeWidth": 2.5,
            "symbolOpacity": 1,
            "symbolDash": {"expr": f"{dashes}[datum.value]"},
        },
    }


def _distinct_rows(marks: Sequence[Mark]) -> list[Spec]:
    """Each distinct shape of a mark once, with the states in which it shows."""
    rows: dict[bytes, Spec] = {}
    for state, mark in enumerate(marks):
        if (mark.kind, mark.style) != (marks[0].kind, marks[0].style):
            raise ValueError("an explorer's marks must keep their kind, style and label")
        shape = b"".join(column.tobytes() for column in mark.columns.values())
        if shape not in rows:
            rows[shape] = {name: _rounded(column) for name, column in mark.columns.items()}
        rows[shape].setdefault("states", []).append(state)
    return list(rows.values())


def _rounded(column: Floats) -> list[float | None]:
    return [float(f"{value:.4g}") if np.isfinite(value) else None for value in column.tolist()]
