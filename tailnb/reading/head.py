"""Sorts the first rows of a table into preamble, heading and data."""

from collections import Counter, defaultdict
from itertools import pairwise

from tailnb.reading.cells import Kind, bare, is_blank, kind_of, kinds_of, shape_of, tidy, unit_of
from tailnb.reading.codes import Missing
from tailnb.reading.headings import (
    DATE_NAME,
    NUMERIC_DATE,
    could_be_heading,
    filled,
    gives_units,
    holds,
    is_faulty,
    is_label,
    names_a_fact,
    uncommented,
)
from tailnb.reading.table import Row, Table, quoted, section_title
from tailnb.reading.workbook import UNCOMPUTED

VALUES = ("number", "date")
# A part of a file may be skipped if the data have this many rows for each like row in it.
OUTWEIGHS = 5


class Head:
    """The first rows of a table, without its comments, and what each of their cells holds."""

    def __init__(self, table: Table, column: str | None, missing: Missing) -> None:
        self.table, self.column = table, column
        self.rows: list[Row] = [() if table.is_comment(row) else row for row in table.head]
        self.kinds = [_kinds(row, missing) for row in self.rows]
        self.units = _units(self.rows, self.kinds)
        self.valued = ["number" in row or "date" in row for row in self.kinds]
        self.top, self.end = 0, len(self.rows)
        self.usual: list[Kind] = []  # what each column mostly holds
        self.width = 0
        self.is_dated = False  # whether the rows begin with a date or a year
        self.is_keyed = False  # or at least with a number

    def find_part(self) -> bool:
        """Narrow the rows to the part of the file that has the data, and say if there is one."""
        titles = [i for i, row in enumerate(self.rows) if section_title(row)]
        if len(titles) == 1 and not any(self.valued[: titles[0]]):
            titles = []  # it may be a unit
        cuts, seen = [0], False
        for i, row in enumerate(self.rows):
            opens = seen and not self.valued[i] and could_be_heading(row)
            if i in titles or (opens and (len(filled(row)) > 1 or self._announces(row))):
                cuts.append(i)
                seen = False
            seen |= self.valued[i]
        top, end = max(pairwise([*cuts, len(self.rows)]), key=self._merit)
        self._narrow(top, end)
        alike = sum(self._is_alike(i) for i in range(top))
        small = OUTWEIGHS * alike <= sum(self.valued[top:end])
        if top in titles and not small:
            raise ValueError(
                f"the section at row {top + 1} is not the only one with data; keep one in the file"
            )
        if alike and top not in titles and not (small and self._begins_table(top)):
            top = max((i for i in titles if i < top), default=0)
        end = min((i for i in titles if i > top), default=len(self.rows))
        if (top, end) != (self.top, self.end):
            self._narrow(top, end)
        return any(kind in VALUES for kind in self.usual)

    def first_clean_row(self) -> int:
        """The first row in which no cell is of the wrong kind, unless it is the date."""
        rows = range(self.top, self.end)
        fitting = next(filter(self.fits, rows), self.top)
        first = clean = next((i for i in rows if self.fits(i) and not self._clashes(i)), fitting)
        while first > self.top and self._lacks_only_a_key(first - 1):
            first -= 1
        above = self.rows[first - 1] if first > self.top else ()
        # One fact, such as a latitude, shows that the rows next to it are metadata too.
        names = [row[0] for row in self.rows[first:clean]]
        names += above[:1] if self.usual[0] == "date" else []
        if first == clean or any(map(names_a_fact, names)) or (above and self.valued[first - 1]):
            return clean
        row = self.rows[first]
        is_headed = len(filled(above)) > 1 and not DATE_NAME.fullmatch(tidy(row[0]))
        return first + (not is_headed and (could_be_heading(row) or self._is_numbered(first)))

    def heading(self, first: int) -> tuple[int | None, list[str]]:
        """The row of the heading, if there is one, and its names."""
        table, rows = self.table, {}
        for i in range(self.top, first + 1):
            row = self.rows[i] or uncommented(table.head[i], table.delimiter)
            row = _with_units(row) if table.delimiter == " " else row
            if self.rows[i] or len(row) == self.width or holds(row, self.column):
                rows[i] = row
        heading = self._choose_heading(rows, first)
        return heading, [] if heading is None else [tidy(cell) for cell in rows[heading]]

    def start(self, heading: int | None, first: int) -> tuple[int, list[str]]:
        """The first row of data, faulty or not, and notes on what is skipped above it."""
        notes = []
        if heading is None:
            start = next((i for i in range(self.top, first) if self._may_be_data(i)), first)
            above = [i for i in range(start) if self.valued[i]]
        else:
            start = heading + 1
            under = [i for i in range(start, first) if filled(self.table.head[i])]
            for i in under:
                row = self.table.head[i]
                is_full = len(row) == self.width and "number" in map(kind_of, row[1:])
                if (self.rows[i] or is_full) and not self._continues_heading(i):
                    break
                start = i + 1
                if self.rows[i] or (len(filled(row)) > 1 and gives_units(row)):
                    notes.append(f"Skipped row {i + 1}, under the heading: {_words(row)}.")
            title = self.rows[heading - 1] if heading and self.column is None else ()
            if _are_alike(title, self.rows[heading]):
                words = _words(self.rows[heading])
                notes.append(f"Took {words} in row {heading + 1} for the heading, under a title.")
            above = [i for i in range(self.top) if self._is_alike(i)]
        if start <= first and self.is_dated and self._lacks_only_a_key(start):
            notes.append(undated_note(self.rows[start], start + 1))
        if above and sum(bool(section_title(row)) for row in self.rows[:start]) < 2:
            notes.append(
                f"Began at row {start + 1}, and skipped what is above it, such as "
                f"{_words(self.rows[above[-1]])} in row {above[-1] + 1}."
            )
        return start, notes

    def _merit(self, part: tuple[int, int]) -> tuple[bool, float]:
        """A part is better if its heading names the column, and then if it has more numbers."""
        numeric = [i for i in range(*part) if "number" in self.kinds[i]]
        above = self.rows[part[0] : numeric[0]] if len(numeric) > 1 else []
        named = any(could_be_heading(row) and holds(row, self.column) for row in above)
        return named, len(numeric) + sum(self.valued[slice(*part)]) / 100

    def _narrow(self, top: int, end: int) -> None:
        self.top, self.end = top, end
        widths = Counter(len(self.rows[i]) for i in range(top, end) if self.valued[i])
        self.width = max(widths, key=widths.__getitem__, default=0)
        first = next((i for i in range(top, end) if self.valued[i]), end)
        columns: list[list[Kind]] = [[] for _ in range(max(map(len, self.rows), default=0))]
        for i in range(first, end):
            for column, kind in zip(columns, self.kinds[i], strict=False):
                column.append(kind)
        self.usual = [_usual_kind(column) for column in columns]
        keys = [bare(self.rows[i][0]) for i in range(first, end) if self.valued[i]]
        dates = sum(kind_of(key) == "date" or bool(NUMERIC_DATE.fullmatch(key)) for key in keys)
        self.is_dated = dates > len(keys) / 2 or (dates > 1 and self.usual[0] == "date")
        self.is_keyed = self.is_dated or sum(kind_of(k) == "number" for k in keys) > len(keys) / 2

    def _typed(self, i: int) -> list[tuple[Kind, Kind]]:
        """What the row has, and should have, in each column of numbers or dates."""
        return [pair for pair in zip(self.kinds[i], self.usual, strict=False) if pair[1] in VALUES]

    def fits(self, i: int) -> bool:
        """Whether a row has a number or a date where the data have one."""
        is_lone = len(self.rows[i]) == 1 < self.width and not self.table.sheet
        pairs = zip(self.kinds[i], self.usual, strict=False)
        return not is_lone and any(kind == usual and kind in VALUES for kind, usual in pairs)

    def _clashes(self, i: int) -> bool:
        return any(kind not in (usual, "missing") for kind, usual in self._typed(i))

    def _lacks_only_a_key(self, i: int) -> bool:
        """Whether a row is like the data, but for a first cell such as "unknown"."""
        rest = self._typed(i)[1:]
        is_full = len(self.rows[i]) == self.width or bool(self.table.sheet)
        is_sound = ("number", "number") in rest and all(k in (u, "missing") for k, u in rest)
        return is_full and is_sound and self._is_labelled(i)

    def _is_alike(self, i: int) -> bool:
        """Whether a row could be one of the data."""
        return ("number", "number") in self._typed(i) and self.kinds[i][0] == self.usual[0]

    def _is_labelled(self, i: int) -> bool:
        """Whether a row begins with a name where the data have a date or a number."""
        key = self.rows[i][0] if self.rows[i] else ""
        if self.usual[0] == "date" and kind_of(key) == "number":
            return not NUMERIC_DATE.fullmatch(bare(key))
        return self.is_keyed and is_label(key) and (self.width > 1 or not is_faulty(key))

    def _may_be_data(self, i: int) -> bool:
        """Whether a row with no heading over it is data: perhaps faulty, or marked as missing."""
        row = self.rows[i]
        holds_a_place = any(map(is_faulty, row)) or not (filled(row) or all(map(is_blank, row)))
        is_full = len(row) == self.width or bool(self.table.sheet)
        return not self._is_labelled(i) and (self.fits(i) or (holds_a_place and is_full))

    def _begins_table(self, i: int) -> bool:
        """Whether a row of words among numbers is the heading of a new table."""
        is_new = not any(filled(row) == filled(self.rows[i]) for row in self.rows[:i])
        return is_new and (not filled(self.rows[i - 1]) or self._announces(self.rows[i]))

    def _announces(self, row: Row) -> bool:
        """Whether a row of words names the column, or is like "Values:" in a file of such."""
        keys = [*self.rows[0][:1], row[0]]
        return holds(row, self.column) or sum(bare(key).endswith(":") for key in keys) == 2

    def _continues_heading(self, i: int) -> bool:
        """Whether a row under the heading says more of the columns, and is no faulty value."""
        row, typed = self.rows[i], sum(kind in VALUES for kind in self.usual)
        worded = could_be_heading(row) and not self.valued[i] and not any(map(is_faulty, row))
        is_metadata = self.is_dated and self.width > 1 and self._is_labelled(i)
        return gives_units(row) or is_metadata or (worded and typed > 1)

    def _choose_heading(self, rows: dict[int, Row], first: int) -> int | None:
        last, column = rows.get(first, ()), self.column
        rows = {i: row for i, row in rows.items() if i < first}
        worded = [i for i, row in rows.items() if could_be_heading(row)]
        naming = [i for i, row in rows.items() if holds(row, column)]
        if naming := [i for i in naming if i in worded or not worded]:
            return max(reversed(naming), key=lambda i: len(rows[i]) == self.width)
        # A heading may be a number, such as a year, if it cannot be taken for a column's number.
        is_place = column and column.strip().isdecimal() and 1 <= int(column) <= len(last)
        named = holds([cell for cell in last if kind_of(cell) == "number"], column)
        if named and not is_place and all(len(filled(rows[i])) < max(2, len(last)) for i in worded):
            return first
        if not worded:
            return next((i for i in range(self.top, first + 1) if self._is_numbered(i)), None)
        merits = {
            i: (not gives_units(rows[i]), min(len(set(filled(rows[i]))), self.width))
            for i in reversed(worded)
            if not self._is_title(i, rows[i], first)
        }
        return max(merits, key=merits.__getitem__, default=None)

    def _is_numbered(self, i: int) -> bool:
        """Whether a row is the heading that pandas gives to columns with no names: ,0,1."""
        key, *names = self.rows[i] or [""]
        counts = bool(names) and names == [str(n) for n in range(len(names))]
        return counts and self.usual[0] in VALUES and kind_of(key) not in VALUES

    def _is_title(self, i: int, row: Row, first: int) -> bool:
        """Whether a row of words is no heading of the data, but a title or part of a preamble."""
        if any(self.valued[j] and self._is_labelled(j) for j in range(i + 1, first)):
            return self.usual[0] == "date" and not (is_blank(row[0]) or DATE_NAME.search(row[0]))
        if self.table.delimiter == " ":
            return len(row) not in (self.width, self.width - 1)
        is_lone = len(filled(row)) == 1 < len(filled(self.rows[first]))
        is_short = len(row) < self.width - self.table.quotes_labels and not self.table.sheet
        return is_lone and (is_short or not filled(self.rows[first - 1]))


def undated_note(row: Row, number: int) -> str:
    return f"Read {_words(row)} in row {number} as an observation, although it has no date."


def _kinds(row: Row, missing: Missing) -> list[Kind]:
    kinds = kinds_of(row)
    for place, cell in enumerate(row) if "text" in kinds else ():
        if kinds[place] == "text":
            kinds[place] = (
                "number" if cell == UNCOMPUTED else "missing" if cell in missing else "text"
            )
    return kinds


def _units(rows: list[Row], kinds: list[list[Kind]]) -> dict[int, str]:
    """The word after most values of each column that has one. Their kinds become numbers."""
    found: dict[int, dict[int, str]] = defaultdict(dict)
    for i, row in enumerate(rows):
        for place, cell in enumerate(row) if "text" in kinds[i] else ():
            if kinds[i][place] == "text" and (unit := unit_of(shape_of(cell))):
                found[place][i] = unit
    units = {}
    for place, seen in found.items():
        unit, count = Counter(seen.values()).most_common(1)[0]
        cells = [row[place] for row in kinds if place < len(row) and row[place] != "missing"]
        if count > max(1, len(cells) / 2):
            units[place] = unit
            for i in seen:
                kinds[i][place] = "number"
    return units


def _usual_kind(cells: list[Kind]) -> Kind:
    """What a column mostly holds. The text above its first value may be a preamble."""
    first = next((i for i, kind in enumerate(cells) if kind in VALUES), len(cells))
    kinds: tuple[Kind, ...] = ("number", "date", "text")
    if rest := cells[first:]:
        return max(kinds, key=rest.count)
    return "text" if "text" in cells else "missing"


def _with_units(row: Row) -> Row:
    """Words that were split at spaces, with each bracket joined to the name before it."""
    names: list[str] = []
    for word in row:
        if names and word[:1] in "([" and names[-1][-1:] not in ")]":
            names[-1] += f" {word}"
        else:
            names.append(word)
    return names


def _are_alike(title: Row, heading: Row) -> bool:
    """Whether the title could as well be the heading, and the heading text among the numbers."""
    alike = len(filled(title)) == len(filled(heading)) > 0
    return alike and (len(title) > 1 or " " not in tidy(title[0]))


def _words(row: Row) -> str:
    return quoted(" ".join(row))
