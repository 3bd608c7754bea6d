"""The live explorer in JupyterLab itself, where a widget can fail that works in Python."""

import os
import socket
import subprocess
import sys
import time

import nbformat
import pytest
from playwright.sync_api import expect

from book import browser
from tests.live import NOTEBOOKS, through_first_explorer
from tests.test_site import require


@pytest.fixture
def lab(tmp_path):
    require(browser.find(), browser.MISSING)
    notebook = nbformat.read(NOTEBOOKS[0], as_version=4)
    notebook.cells = through_first_explorer(notebook.cells)
    nbformat.write(notebook, tmp_path / "chapter.ipynb")
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    options = [
        "--no-browser",
        "--allow-root",
        "--ip=127.0.0.1",
        f"--port={port}",
        "--IdentityProvider.token=test",
        "--LabApp.expose_app_in_browser=True",
        "--LabApp.extension_manager=readonly",
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    ]
    folders = {f"JUPYTER_{kind}_DIR": str(tmp_path / kind) for kind in ("CONFIG", "RUNTIME")}
    command = [sys.executable, "-m", "jupyterlab", *options]
    with subprocess.Popen(command, cwd=tmp_path, env=os.environ | folders) as server:
        try:
            for _ in range(240):
                with socket.socket() as probe:
                    if probe.connect_ex(("127.0.0.1", port)) == 0:
                        break
                time.sleep(0.5)
            yield f"http://127.0.0.1:{port}"
        finally:
            server.terminate()


def test_a_slider_redraws_the_figure(lab):
    with browser.launch() as chromium:
        # Tall enough that JupyterLab draws every cell.
        page = chromium.new_page(viewport={"width": 1200, "height": 12_000})
        page.route(lambda url: not url.startswith(lab), lambda route: route.abort())
        page.set_default_timeout(120_000)
        page.goto(f"{lab}/lab/tree/chapter.ipynb?token=test")
        page.wait_for_function(
            "window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel?.status"
            " === 'idle'"
        )
        page.evaluate("jupyterapp.commands.execute('notebook:run-all-cells').then(() => 0)")
        readout, figure = page.locator(".widget-html").first, page.locator(".widget-html img")
        before = figure.get_attribute("src")
        expect(readout).to_contain_text("0.625")
        page.locator(".widget-slider .noUi-handle").first.press("ArrowRight")
        expect(readout).to_contain_text("0.669", timeout=60_000)
        expect(figure).not_to_have_attribute("src", before, timeout=60_000)
        assert figure.evaluate("image => image.decode().then(() => image.naturalWidth)") > 1000
