"""The browser edition in Chromium, under a sub-path, with every outside request blocked."""

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect

import tailnb
from book import browser
from book.browser import SITE
from tailnb.results import brief
from tests.live import NOTEBOOKS
from tests.pages import assert_ran_cleanly, require, served, with_another_k

pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(
        not (SITE / "lite" / "pyodide").is_dir(),
        reason="the site has no local Pyodide: run `make test-slow PYODIDE=DIR`",
    ),
]
PATIENCE = 900_000
PANEL = "jupyterapp.shell.currentWidget"


class Lab:
    """A chapter that was opened with its page's button."""

    def __init__(self, context, address):
        start = context.new_page()
        start.goto(address)
        with context.expect_page() as opened:
            start.get_by_role("link", name="Run in your browser").first.click()
        self.page = opened.value
        start.close()
        kernel = f"window.{PANEL}?.sessionContext?.session?.kernel"
        self.page.wait_for_function(
            f"window.jupyterapp && {kernel}?.status === 'idle'", polling=500
        )

    def run_all(self):
        self.page.evaluate("jupyterapp.commands.execute('notebook:run-all-cells').then(() => 0)")
        return self.page.evaluate(f"{PANEL}.content.model.toJSON()")

    def edit(self, place, source):
        cell = f"{PANEL}.content.model.cells.get({place})"
        self.page.evaluate(f"source => {cell}.sharedModel.setSource(source)", source)

    def printed_by(self, code):
        return self.page.evaluate(
            f"""async code => {{
              let text = "";
              const future = {PANEL}.sessionContext.session.kernel.requestExecute({{code}});
              future.onIOPub = ({{content}}) => text += content.text ?? content.evalue ?? "";
              await future.done;
              return text.trim();
            }}""",
            code,
        )

    def show(self, notebook, widget):
        """Scroll to the first cell that shows a widget of that kind, and return the cell."""
        place = next(i for i, c in enumerate(notebook["cells"]) if widget in str(c.get("outputs")))
        self.page.evaluate(f"{PANEL}.content.activeCellIndex = {place}")
        self.page.evaluate(f"{PANEL}.content.scrollToItem({place}, 'start')")
        return self.page.locator(f".jp-Cell[data-windowed-list-index='{place}']")


@pytest.fixture(scope="module")
def open_chapter():
    require(browser.find(), browser.MISSING)
    with served() as site, browser.launch() as chromium:
        context = chromium.new_context(viewport={"width": 1300, "height": 1400})
        context.set_default_timeout(PATIENCE)
        requests = []
        context.on("request", lambda request: requests.append(request))

        def open_it(stem):
            for page in context.pages:
                page.close()
            return Lab(context, f"{site}/notebooks/{stem}.html")

        yield open_it
        assert not [
            r.url for r in requests if not r.url.removeprefix("blob:").startswith(site[:17])
        ]


def move_a_slider(lab, notebook):
    explorer = lab.show(notebook, "IntSlider")
    figure = explorer.locator(".widget-html img").first
    before = figure.get_attribute("src")
    explorer.locator(".widget-slider .noUi-handle").first.press("ArrowRight")
    expect(figure).not_to_have_attribute("src", before, timeout=120_000)


def change_k_and_run_again(lab, notebook, _folder):
    place, cell = next(
        (place, cell)
        for place, cell in enumerate(notebook["cells"])
        if with_another_k(cell) != cell["source"]
    )
    lab.edit(place, with_another_k(cell))
    again = lab.run_all()
    assert_ran_cleanly(again)
    assert again["cells"][place]["outputs"] != cell["outputs"]


def take_a_spreadsheet_to_a_return_level(lab, notebook, folder):
    days = pd.date_range("1990-01-01", "2019-12-31", name="date")
    flow = pd.Series(np.random.default_rng(0).lognormal(3, 0.8, days.size), days, name="flow")
    flow.round(2).to_excel(folder / "river.xlsx")
    form = lab.show(notebook, "FileUpload")
    with lab.page.expect_file_chooser() as chooser:
        form.locator(".widget-upload").click()
    chooser.value.set_files(folder / "river.xlsx")
    expect(form).to_contain_text("river.xlsx", timeout=120_000)
    years = form.get_by_label("return period").first
    years.fill("50")
    years.press("Enter")
    level = tailnb.return_level(flow.round(2), 50)
    expect(form).to_contain_text(brief(level.estimate), timeout=120_000)


FURTHER = {"02": change_k_and_run_again, "07": take_a_spreadsheet_to_a_return_level}


@pytest.mark.parametrize("stem", [path.stem for path in NOTEBOOKS])
def test_a_chapter_runs_and_responds(open_chapter, stem, tmp_path):
    lab = open_chapter(stem)
    notebook = lab.run_all()
    assert_ran_cleanly(notebook)
    computed = "from tailnb.studies.cache import folder; print(list(folder().glob('*')))"
    assert lab.printed_by(computed) == "[]", "a study was run here, and should have been shipped"
    assert lab.page.locator(".jp-NotebookPanel").count() == 1, "earlier chapters were reopened"
    expect(lab.page.get_by_role("heading", name="Solution to")).to_have_count(0)
    move_a_slider(lab, notebook)
    if further := FURTHER.get(stem[:2]):
        further(lab, notebook, tmp_path)
