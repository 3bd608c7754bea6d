"""The built site in a real browser, with every outside request blocked."""

import os
import re
import threading
from functools import cache, partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import unquote, urlsplit

import pytest
from bs4 import BeautifulSoup
from playwright.sync_api import expect
from pypdf import PdfReader

from book import browser, pdf
from book.browser import ROOT, SITE

PAGES = browser.pages()
CHAPTERS = [name for name in PAGES if name.startswith("notebooks/")]
DANISH = "notebooks/02_quantile_regions.html"
each_page = pytest.mark.parametrize("name", PAGES)


def require(present, reason):
    if not present:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)


@pytest.fixture(autouse=True)
def built():
    require((SITE / "index.html").exists(), "the site is not built: run `make book`")


@pytest.fixture(scope="class")
def chromium():
    require(browser.find(), browser.MISSING)
    with browser.launch() as launched:
        yield launched


@pytest.fixture
def visit(chromium):
    """Open a page, and fail the test afterwards if anything in it went wrong."""
    problems, pages = [], []

    def block(route):
        problems.append(f"outside request: {route.request.url}")
        route.abort()

    def open_page(name, base=None, **options):
        page = chromium.new_page(**options)
        pages.append(page)
        page.route(re.compile(r"^https?://(?!127\.0\.0\.1:)"), block)
        page.on("console", lambda entry: entry.type == "error" and problems.append(entry.text))
        page.on("pageerror", lambda error: problems.append(str(error)))
        page.on("response", lambda reply: reply.status >= 400 and problems.append(reply.url))
        browser.load(page, f"{base or SITE.as_uri()}/{name}")
        return page

    yield open_page
    for page in pages:
        page.close()
    assert not problems


@pytest.fixture(scope="module")
def sub_path():
    """The site as a web server would hold it, one folder down."""

    class Quiet(SimpleHTTPRequestHandler):
        def log_message(self, *args):
            pass

    server = ThreadingHTTPServer(("127.0.0.1", 0), partial(Quiet, directory=SITE.parent))
    threading.Thread(target=server.serve_forever, daemon=True).start()
    yield f"http://127.0.0.1:{server.server_port}/{SITE.name}"
    server.shutdown()
    server.server_close()


@cache
def parsed(path):
    return BeautifulSoup(path.read_text(encoding="utf-8"), "html.parser")


def readout(explorer):
    return explorer.locator(".readout dd").all_inner_texts()


@each_page
def test_links_and_assets_exist(name):
    page = SITE / name
    for tag in parsed(page).select("a[href], link[href], [src]"):
        url = urlsplit(tag.get("href", tag.get("src")))
        if url.scheme:
            assert tag.name == "a" or url.scheme == "data", f"{tag} needs a network"
            continue
        assert not url.path.startswith("/"), f"{tag} would break under a sub-path"
        target = (page.parent / unquote(url.path)).resolve() if url.path else page
        assert target.is_file(), tag
        if url.fragment:
            assert parsed(target).find(id=unquote(url.fragment)), tag


@pytest.mark.parametrize("name", CHAPTERS)
def test_figures_have_captions_and_alternative_text(name):
    images = parsed(SITE / name).select("article img")
    assert images
    for image in images:
        assert len(image["alt"].split()) >= 5
        assert image.find_parent("figure").select_one(".caption-text").get_text(strip=True)


@pytest.mark.parametrize("name", CHAPTERS)
def test_the_download_is_the_notebook_that_nbval_runs(name):
    page = SITE / name
    link = parsed(page).select_one("a.btn-download-source-button")["href"]
    assert (page.parent / link).read_bytes() == (ROOT / name).with_suffix(".ipynb").read_bytes()


def test_the_readme_counts_the_claims_of_the_summary_page():
    shown = [tag.get_text() for tag in parsed(SITE / "book/replication.html").select(".verdict")]
    readme = " ".join((ROOT / "README.md").read_text(encoding="utf-8").split())
    assert f"{len(shown)} claims" in readme
    for verdict in set(shown):
        assert f"{shown.count(verdict)} {verdict}" in readme


class TestInChromium:
    @each_page
    def test_mathematics_is_set(self, visit, name):
        page = visit(name)
        assert page.locator("mjx-merror, .math:not(:has(mjx-container))").count() == 0
        assert page.locator("mjx-container [style*='color: red']").count() == 0
        prose = page.evaluate(
            """() => {
              const article = document.querySelector("article").cloneNode(true);
              article.querySelectorAll("pre, code, script, mjx-container").forEach(e => e.remove());
              return article.textContent;
            }"""
        )
        assert not re.findall(r"\$\S*\\[a-z]+|\\\(|\{(?:eq|ref|prf:ref|cite:t)\}|:::", prose)

    @each_page
    def test_a_phone_in_the_dark_needs_no_sideways_scrolling(self, visit, name):
        page = visit(name, viewport={"width": 375, "height": 700}, color_scheme="dark")
        assert page.evaluate("document.documentElement.dataset.theme") == "dark"
        assert page.evaluate("document.documentElement.scrollWidth") <= 375

    @pytest.mark.parametrize("name", CHAPTERS)
    def test_each_slider_changes_the_numbers_and_the_chart_by_keyboard(self, visit, name):
        explorers = visit(name).locator(".tail-explorer").all()
        assert explorers
        for explorer in explorers:
            sliders, chart = explorer.get_by_role("slider").all(), explorer.locator(".chart svg")
            assert len(sliders) == 2
            for slider in sliders:
                seen = []
                for key in ("Home", "End"):
                    slider.press(key)
                    explorer.page.wait_for_timeout(300)
                    seen.append((readout(explorer)[2:], chart.inner_html()))
                assert seen[0][0] != seen[1][0]
                assert seen[0][1] != seen[1][1]

    @pytest.mark.parametrize("served", [False, True])
    def test_the_danish_explorer(self, visit, sub_path, served):
        explorer = visit(DANISH, sub_path if served else None).locator(".tail-explorer")
        assert readout(explorer) == [
            "100",
            "0.001 (1 in 1,000)",
            "115.4",
            "77.8–171.1",
            "80.0–181.9",
            "80.2–170.7",
        ]
        explorer.get_by_role("slider", name="k").fill("200")
        expect(explorer.locator(".readout")).to_contain_text("113.7–229.7")

    @pytest.mark.parametrize("served", [False, True])
    def test_search(self, visit, sub_path, served):
        page = visit("search.html?q=tilting", sub_path if served else None)
        page.locator(f"#search-results a[href^='{DANISH}']").first.click()
        expect(page.locator("article h1")).to_contain_text("Three intervals")


def test_the_pdf_holds_the_chapters_with_their_solutions(tmp_path):
    require(browser.find(), browser.MISSING)
    pdf.write(PAGES[:2], tmp_path / "book.pdf")
    printed = PdfReader(tmp_path / "book.pdf")
    assert len(printed.outline) == 2
    text = " ".join(page.extract_text() for page in printed.pages)
    assert "Heavy tails and the Hill estimator, page 1" in text
    assert text.count("Heavy tails and the Hill estimator") > text.count("estimator, page")
    assert "100 years: 63%" in text
    assert b"file:///" not in (tmp_path / "book.pdf").read_bytes()
