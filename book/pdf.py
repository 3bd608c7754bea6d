"""Print each page of the built site with Chromium, and join them into one PDF."""

import io
from pathlib import Path

from pypdf import PdfWriter

from book import browser

# Solutions are unfolded and folded code is left out. Links to other pages would point at
# this machine's disk, so they become text.
_FOR_PAPER = """() => {
  document.querySelectorAll(".toggle-hidden").forEach((e) => e.classList.remove("toggle-hidden"));
  document.querySelectorAll("details.hide, #jb-print-docs-body").forEach((e) => e.remove());
  document.querySelectorAll(".tail-claims details").forEach((e) => (e.open = false));
  for (const link of document.querySelectorAll("a[href]:not([href^='#'], [href^='http'])"))
    link.removeAttribute("href");
}"""
_FOOTER = (
    '<div style="width:100%;text-align:center;font-size:8px;color:#555">'
    '<span class="title"></span> · <span class="pageNumber"></span></div>'
)


def write(pages: list[str], path: Path) -> None:
    book = PdfWriter()
    with browser.launch() as chromium:
        page = chromium.new_page(viewport={"width": 780, "height": 1100}, color_scheme="light")
        for name in pages:
            browser.load(page, (browser.SITE / name).as_uri())
            page.evaluate(_FOR_PAPER)
            printed = page.pdf(
                format="A4",
                scale=0.8,
                margin={"top": "18mm", "bottom": "18mm", "left": "18mm", "right": "18mm"},
                print_background=True,
                display_header_footer=True,
                header_template="<span></span>",
                footer_template=_FOOTER,
            )
            book.append(io.BytesIO(printed), outline_item=page.title().partition(" — ")[0])
    book.add_metadata({"/Title": "Estimating Tails"})
    book.write(path)


if __name__ == "__main__":
    target = browser.SITE.parent / "estimating-tails.pdf"
    write(browser.pages(), target)
    print(f"Wrote {target}")
