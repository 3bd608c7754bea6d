"""Moves the sliders of a chapter's own explorers, in a real kernel."""

import json
from pathlib import Path

import nbformat
from nbclient import NotebookClient

NOTEBOOKS = sorted((Path(__file__).parent.parent / "notebooks").glob("*.ipynb"))

_WATCH = """
import tailnb.display.live as _live
_boxes, _make = [], _live.live_widget
_live.live_widget = lambda explorer: _boxes.append(_make(explorer)) or _boxes[-1]
"""
_MOVE = """
import hashlib, json, time
_moves = []
for _k, _p, _readout, _figure in (box.children for box in _boxes):
    for _slider, _name, _value in [
        (_k, "value", _k.max), (_p, "index", (_p.index + 1) % len(_p.options)),
        (_k, "value", _k.min), (_p, "index", _p.index),
    ]:
        _start = time.perf_counter()
        setattr(_slider, _name, _value)
        _moves.append({
            "seconds": time.perf_counter() - _start,
            "readout": _readout.value,
            "picture": hashlib.sha1(_figure.value.encode()).hexdigest(),
        })
print(json.dumps(_moves))
"""


def through_first_explorer(cells):
    last = next(i for i, c in enumerate(cells) if "IntSlider" in str(c.get("outputs")))
    return cells[: last + 1]


def move_sliders(path):
    """Run a notebook as far as its first explorer, and report on four moves of its sliders."""
    cells = through_first_explorer(nbformat.read(path, as_version=4).cells)
    code = nbformat.v4.new_code_cell
    notebook = nbformat.v4.new_notebook(cells=[code(_WATCH), *cells, code(_MOVE)])
    NotebookClient(notebook, timeout=1800, store_widget_state=False).execute()
    return json.loads(notebook.cells[-1].outputs[-1].text)
