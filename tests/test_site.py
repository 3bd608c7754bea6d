"""The built site in a real browser, with every outside request blocked."""

import json
import re
import zipfile
from functools import cache
from urllib.parse import unquote, urlsplit

import pytest
from bs4 import BeautifulSoup
from playwright.sync_api import expect
from pypdf import PdfReader

from book import browser, pdf, students
from book.browser import SITE
from book.settings import ROOT
from tests.pages import prose_of, require, served

PAGES = browser.pages()
CHAPTERS = [name for name in PAGES if name.startswith("notebooks/")]
DANISH = "notebooks/02_quantile_regions.html"
each_page = pytest.mark.parametrize("name", PAGES)
each_chapter = pytest.mark.parametrize("name", CHAPTERS)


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
    with served() as address:
        yield address


@pytest.fixture(scope="module")
def edition():
    return students.edition()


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


@each_chapter
def test_figures_have_captions_and_alternative_text(name):
    images = parsed(SITE / name).select("article img")
    assert images
    for image in images:
        assert len(image["alt"].split()) >= 5
        assert image.find_parent("figure").select_one(".caption-text").get_text(strip=True)


@each_chapter
def test_the_site_hands_out_the_students_edition(name, edition):
    page, file = SITE / name, f"{(SITE / name).stem}.ipynb"
    links = parsed(page).select("a.btn-download-source-button, .tail-launch a[download]")
    assert [(page.parent / link["href"]).read_bytes() for link in links] == [edition[file]] * 2
    assert parsed(page).select_one(".tail-launch .run")["href"].endswith(f"&path={file}")
    assert (SITE / "lite" / "files" / file).read_bytes() == edition[file]
    with zipfile.ZipFile(*SITE.glob("*.whl")) as wheel:
        assert wheel.read(f"tailnb/notebooks/{file}") == edition[file]


@each_chapter
def test_the_students_edition_has_the_numbers_that_sphinx_gave(name, edition):
    article = parsed(SITE / name).article
    text = "\n".join(prose_of(json.loads(edition[f"{(SITE / name).stem}.ipynb"])))

    def shown(selector):
        return sorted(tag.get_text().strip(" .#()") for tag in article.select(selector))

    assert sorted(re.findall(r"\\tag\{([\d.]+)\}", text)) == shown(".eqno")
    assert sorted(re.findall(r"(?m)^#+ ([\d.]+)\. ", text)) == shown(
        ":is(h1, h2) > .section-number"
    )
    boxes = re.findall(r"(?:> \*\*|<summary><b>)([A-Z][a-z]+ \d+\.\d+)(?:\*\*|</b>| \()", text)
    assert sorted(boxes) == shown(":is(.proof, .exercise) > .admonition-title .caption-number")


def test_the_site_is_trimmed():
    def megabytes(pattern):
        return sum(file.stat().st_size for file in SITE.glob(pattern)) / 1e6

    assert megabytes("_static/mathjax/**/*") < 3
    assert megabytes("_static/scripts/*") < 0.3


def test_the_readme_counts_the_claims_of_the_summary_page():
    shown = [tag.get_text() for tag in parsed(SITE / "book/replication.html").select(".verdict")]
    readme = " ".join((ROOT / "README.md").read_text(encoding="utf-8").split())
    assert f"{len(shown)} claims" in readme
    for verdict in set(shown):
        assert f"{shown.count(verdict)} {verdict}" in readme


def check_the_mathematics(page):
    assert page.locator("mjx-merror, .math:not(:has(mjx-container))").count() == 0
    assert page.locator("mjx-container [style*='color: red']").count() == 0
    prose = page.evaluate(
        """() => {
          const article = document.querySelector("article").cloneNode(true);
          article.querySelectorAll("pre, code, script, mjx-container").forEach(e => e.remove());
          return article.textContent;
        }"""
    )
    assert not re.findall(r"\$\S*\\[a-z]+|\\\(|\{(?:eq|ref|prf:ref|cite:[tp])\}|:::", prose)


def check_the_sliders_by_keyboard(explorer):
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


class TestInChromium:
    @each_page
    def test_a_page_works_on_a_phone_in_the_dark(self, visit, name):
        page = visit(name, viewport={"width": 375, "height": 700}, color_scheme="dark")
        assert page.evaluate("document.documentElement.dataset.theme") == "dark"
        assert page.evaluate("document.documentElement.scrollWidth") <= 375
        check_the_mathematics(page)
        explorers = page.locator(".tail-explorer").all()
        assert explorers or name not in CHAPTERS
        for explorer in explorers:
            check_the_sliders_by_keyboard(explorer)

    def test_from_disk_the_button_explains_itself_and_the_icons_show(self, visit):
        page = visit(CHAPTERS[0])
        expect(page.locator(".from-disk")).to_be_hidden()
        page.get_by_role("link", name="Run in your browser").first.click()
        expect(page.locator(".from-disk")).to_be_visible()
        assert len(page.context.pages) == 1
        fonts = page.evaluate("[...document.fonts].map(font => `${font.family} ${font.status}`)")
        assert any(re.fullmatch("Font Awesome.* loaded", font.replace('"', "")) for font in fonts)

    def test_the_danish_explorer_under_a_sub_path(self, visit, sub_path):
        explorer = visit(DANISH, sub_path).locator(".tail-explorer")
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

    @pytest.mark.parametrize("from_disk", [False, True])
    def test_search(self, visit, sub_path, from_disk):
        page = visit("search.html?q=tilting", None if from_disk else sub_path)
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
