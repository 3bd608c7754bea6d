"""Finds a column that tells apart several stations or series in one table."""

import re

import numpy as np

from tailnb.reading.body import Body
from tailnb.reading.dates import Mask, Times
from tailnb.reading.layout import Layout
from tailnb.reading.table import listed, quoted

_STATION = re.compile(r"stat?ion|site|gau?ge|\bstn|staid|pegel|ticker|symbol|^id$", re.I)


def several_series(layout: Layout, used: list[int], times: Times, present: Mask) -> str:
    """Name any column that sorts the rows into records which overlap in time."""
    import pandas as pd

    steps = np.diff(times.view(np.int64))
    named = [place for place, name in enumerate(layout.names) if _STATION.search(name)]
    if (steps > 0).all() or (steps < 0).all():
        places = [place for place in named if len(set(layout.cells(place))) > 1]
    else:
        few = len(layout.rows) / 2
        places = named + [p for p in range(len(layout.names)) if len(set(layout.cells(p))) <= few]
    if not (places := [place for place in dict.fromkeys(places) if place not in used][:12]):
        return ""
    repeats = pd.Series(times).duplicated().sum()
    for place, cells in Body(layout, used[0]).read(places).items():
        groups, labels = pd.factorize(cells[present], sort=True)
        if not 1 < len(labels) <= len(groups) / 2 or "" in labels:
            continue
        rows = pd.DataFrame({"group": groups, "time": times})
        spans = rows.groupby("group")["time"].agg(["min", "max"]).sort_values("min").to_numpy()
        changes = np.diff(groups) != 0
        in_turn = changes.sum() == len(labels) - 1 and len(set(np.sign(steps[~changes]))) == 1
        told_apart = repeats > len(groups) / 10 and rows.duplicated().sum() <= repeats / 100
        if (spans[1:, 0] <= spans[:-1, 1]).any() and (place in named or in_turn or told_apart):
            return (
                f"several stations or series, which column {layout.label(place)} tells apart "
                f"({listed(list(map(quoted, labels)))})"
            )
    return ""
