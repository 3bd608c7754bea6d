"""A form in Jupyter that takes an uploaded file through the whole analysis."""

import io
from html import escape
from typing import Any

from tailnb.display.output import building_site, say
from tailnb.display.report import report_body
from tailnb.display.side_by_side import sample_explorer
from tailnb.extras import needs
from tailnb.question import ask
from tailnb.reading.column import open_tables, read_column
from tailnb.reading.layout import Layout, find_layout

with needs("notebooks"):
    import ipywidgets as widgets
    from IPython.display import display

    from tailnb.display.live import live_widget

_START = "Upload a CSV, TSV, text or .xlsx file."
_STYLE = "<style>.tail-form :is(th, td) { padding-right: 1.5em; }</style>"


def show_upload_form() -> None:
    """Show the form, or on the static site say where to find it."""
    if building_site():
        say("*The form needs a running notebook: download this page and open it in Jupyter.*")
    else:
        display(UploadForm().widget)


class UploadForm:
    """The controls, and under them the result, which every change brings up to date."""

    def __init__(self) -> None:
        self.file = widgets.FileUpload(description="Upload")
        self.column = widgets.Dropdown(description="column")
        marks = {"as the file shows": None, "point (1,234.5)": ".", "comma (1.234,5)": ","}
        self.decimal = widgets.Dropdown(options=marks, description="decimal mark")
        self.lower = widgets.Dropdown(options={"upper": False, "lower": True}, description="tail")
        self.p = _box("p", "0.001")
        self.return_period = _box("or return period", hint="in years; it replaces p")
        self.per_year = _box("values per year", hint="needed for a return period")
        self.confidence_level = _box("confidence level", "0.9")
        self.result = widgets.HTML(_START)
        self.result.add_class("mathjax_ignore").add_class("tail-form")
        self.explorer = widgets.VBox()
        self._listing = False

        asking = [self.lower, self.p, self.return_period, self.per_year, self.confidence_level]
        for control in (self.column, self.decimal, *asking):
            control.style.description_width = "9em"
        for control in (self.file, self.decimal):
            control.observe(self._list_columns, "value")
        for control in (self.column, *asking):
            control.observe(self._analyse, "value")
        controls = [self.file, self.column, self.decimal, *asking]
        self.widget = widgets.VBox([*controls, self.result, self.explorer])

    def _list_columns(self, change: Any) -> None:
        if not self.file.value:
            return
        kept = self.column.value if change["owner"] is self.decimal else None
        try:
            tables = open_tables(self._upload(), self.decimal.value)
            layouts = [layout for table in tables if (layout := find_layout(table, None))]
        except ValueError:
            # With nothing to choose from, the analysis meets the same fault and reports it.
            layouts = []
        options = [option for layout in layouts for option in _options(layout)]
        choices = [choice for _, choice in options]
        self._listing = True
        self.column.options = options
        self.column.value = choices[0] if len(choices) == 1 else kept if kept in choices else None
        self._listing = False
        self._analyse()

    def _analyse(self, _change: object = None) -> None:
        if self._listing or not self.file.value:
            return
        # An exception in a callback reaches only the log, so the old result must go first.
        self.explorer.children = ()
        name = f"<b>{escape(self.file.value[0]['name'])}</b>"
        if self.column.options and self.column.value is None:
            self.result.value = f"{name}: choose a column."
            return
        self.result.value = f"{name}: working…"
        sheet, column = self.column.value or (None, None)
        try:
            years = _number(self.return_period)
            level = _number(self.confidence_level)
            question = ask(
                p=_number(self.p) if years is None else None,
                return_period=years,
                per_year=_number(self.per_year),
                lower=self.lower.value,
                confidence_level=0.9 if level is None else level,
            )
            data = read_column(self._upload(), column, sheet=sheet, decimal=self.decimal.value)
            answer = question.answer(data)
            self.result.value = f"{_STYLE}{name}{report_body(answer)}<h2>The explorer</h2>"
            self.explorer.children = (live_widget(sample_explorer(answer)),)
        except ValueError as error:
            self.result.value = f"{name}: no answer, because {escape(str(error))}."

    def _upload(self) -> io.BytesIO:
        return io.BytesIO(self.file.value[0]["content"])


def _options(layout: Layout) -> list[tuple[str, tuple[str | None, str]]]:
    """Each column of numbers: its label in the menu, and its sheet and heading or number."""
    sheet, options = layout.table.sheet, []
    for place in layout.numeric:
        name = layout.names[place]
        column = name if layout.named(name) == [place] and name else str(place + 1)
        label = name if column == name else f"{name} (column {place + 1})".strip()
        options.append((f"{sheet}: {label}" if sheet else label, (sheet or None, column)))
    return options


def _box(name: str, value: str = "", *, hint: str = "") -> Any:
    # Text, because a box for numbers cannot be left empty.
    return widgets.Text(value, description=name, placeholder=hint, continuous_update=False)


def _number(box: Any) -> float | None:
    try:
        return float(box.value) if box.value.strip() else None
    except ValueError:
        raise ValueError(f"{box.value!r} is not a number such as 0.001 or 250") from None
