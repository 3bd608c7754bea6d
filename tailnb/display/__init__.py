"""Figures, tables and explorers, declared once and shown in Jupyter or on the static site."""

from tailnb.extras import needs

with needs("plots"):
    from tailnb.display.explorer import explore
    from tailnb.display.marks import (
        Panel,
        View,
        band,
        histogram,
        hline,
        line,
        points,
        spans,
        vline,
    )
    from tailnb.display.output import printed_warnings, say, show, table
    from tailnb.display.verdicts import claims_table, misprints_table

__all__ = [
    "Panel",
    "View",
    "band",
    "claims_table",
    "explore",
    "histogram",
    "hline",
    "line",
    "misprints_table",
    "points",
    "printed_warnings",
    "say",
    "show",
    "spans",
    "table",
    "vline",
]
