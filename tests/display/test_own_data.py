"""The plots, the table, the explorer and the form that a reader's own data go through."""

import ast
import datetime
import io
from pathlib import Path

import nbformat
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import tailnb
from tailnb.display.diagnostics import diagnostic_panels, level_panel, mean_excess
from tailnb.display.plots import render
from tailnb.display.side_by_side import methods_columns, sample_explorer, side_by_side
from tailnb.display.upload import UploadForm
from tailnb.question import ask
from tailnb.reading import Column
from tailnb.results import brief
from tailnb.sample import whole_tail

PARETO = np.random.default_rng(0).random(2000) ** -0.5
STUDENT = np.random.default_rng(1).standard_t(3, 800)
AWKWARD = {
    "smallest": (PARETO[:40], 0.001),
    "counts": (np.floor(PARETO) - 1, 0.001),
    "capped": (np.minimum(PARETO, 4), 0.001),
    "bounded": (PARETO**-2, 1e-12),
    "huge": (PARETO**8 * 1e12, 1e-6),
    "level at zero": (np.r_[PARETO[:100], np.zeros(900)], 0.3),
    "level below zero": (STUDENT - 1, 0.5),
}


def test_the_diagnostics_of_exact_pareto_quantiles_are_straight():
    x = (np.arange(1, 5001) / 5001) ** -0.25
    panels = diagnostic_panels(Column(-x, "x"), ask(p=0.01, lower=True))
    survival, quantiles, excess, hill = (panel.marks[-1].columns for panel in panels)
    assert_allclose(survival["y"], survival["x"] ** -4)
    assert_allclose(quantiles["y"], quantiles["x"] / 4)
    assert_allclose(excess["y"][-100:], excess["x"][-100:] / 3, rtol=0.02)
    assert_allclose(hill["y"], tailnb.hill(x, hill["x"].astype(int)))


def test_the_mean_excess_leaves_out_values_tied_with_the_threshold():
    x = np.round(PARETO)
    thresholds, means = mean_excess(whole_tail(x), np.arange(1, 500))
    assert_allclose(means, [np.mean(x[x > u] - u) for u in thresholds])


def test_the_table_and_the_explorer_agree_with_the_public_functions():
    answer = ask(p=0.001, lower=True).answer(Column(STUDENT, "x"))
    rows = pd.DataFrame(methods_columns(answer, side_by_side(answer))).set_index("Method")
    k = tailnb.adaptive_hill(-STUDENT).k
    found = tailnb.quantile_interval(-STUDENT, k, 0.001)
    ours = rows.loc["Weissman, likelihood ratio", ["k", "Estimate", "Low", "High"]]
    assert ours.tolist() == [k, -found.estimate, -found.high, -found.low]
    readout = sample_explorer(answer).at(k, 0.001).readout
    assert readout["Weissman (90%)"] == "{} ({} to {})".format(
        *map(brief, (found.estimate, found.low, found.high))
    )


@pytest.mark.parametrize(("x", "p"), AWKWARD.values(), ids=AWKWARD)
def test_awkward_data_can_be_drawn(x, p):
    answer = ask(p=p).answer(Column(x, "x"))
    assert all(np.isfinite(entry.estimate) or entry.remark for entry in side_by_side(answer))
    explorer = sample_explorer(answer)
    corners = [(explorer.k[0], explorer.p[0]), (explorer.k[-1], explorer.p[-1])]
    panels = [panel for corner in corners for panel in explorer.at(*corner).panels]
    panels += [level_panel(answer), *diagnostic_panels(answer.column, answer.question)]
    assert render(panels).startswith(b"\x89PNG")


def upload(form, name, content):
    file = {"name": name, "type": "", "size": len(content), "content": memoryview(content)}
    form.file.value = (file | {"last_modified": datetime.datetime(2020, 1, 1)},)


def shows(form, x, p, sign=1):
    estimate = tailnb.analyse(x, p).estimate
    readout = form.explorer.children[0].children[2].value
    return f"<td>{brief(sign * estimate)}</td>" in form.result.value and brief(estimate) in readout


def test_every_control_of_the_form_drives_the_analysis():
    form, book = UploadForm(), io.BytesIO()
    with pd.ExcelWriter(book) as writer:
        pd.DataFrame({"loss": PARETO[:300]}).to_excel(writer, sheet_name="Fire", index=False)
        pd.DataFrame({"<i>": STUDENT}).to_excel(writer, sheet_name="Shares", index=False)
    upload(form, "<u>.xlsx", book.getvalue())
    assert form.result.value == "<b>&lt;u&gt;.xlsx</b>: choose a column."
    form.column.label = "Fire: loss"
    assert shows(form, PARETO[:300], 0.001)
    form.lower.label = "lower"
    assert "this column has none" in form.result.value
    assert not form.explorer.children
    form.column.label = "Shares: <i>"
    assert shows(form, -STUDENT, 0.001, sign=-1)
    assert "<i>" not in form.result.value
    form.return_period.value = "20"
    assert "values per year" in form.result.value
    form.per_year.value = "250"
    assert shows(form, -STUDENT, 1 / 5000, sign=-1)
    form.confidence_level.value = "0,8"
    assert "is not a number" in form.result.value


def test_the_form_recovers_from_a_bad_file():
    form = UploadForm()
    upload(form, "empty.csv", b"")
    assert "no answer" in form.result.value
    x = np.round(PARETO[:200], 1)
    upload(form, "flows.csv", "\n".join(map(str, x)).replace(".", ",").encode())
    assert "ambiguous" in form.result.value
    form.decimal.value = ","
    assert shows(form, x, 0.001)


def test_the_chapter_asserts_nothing_about_the_readers_data():
    notebook = nbformat.read(Path(__file__).parents[2] / "notebooks/07_your_data.ipynb", 4)
    settings, *cells = (ast.parse(c.source) for c in notebook.cells if c.cell_type == "code")

    def names(tree, use):
        nodes = (node for node in ast.walk(tree) if isinstance(node, ast.Name))
        return {node.id for node in nodes if isinstance(node.ctx, use)}

    theirs, asserted = names(settings, ast.Store), set()
    for statement in (statement for cell in cells for statement in cell.body):
        if isinstance(statement, ast.Assert):
            asserted |= names(statement, ast.Load)
        elif names(statement, ast.Load) & theirs:
            theirs |= names(statement, ast.Store)
    assert {"data", "answer"} <= theirs
    assert asserted
    assert not asserted & theirs
