"""What every kind of file becomes, rows of text, and the limits on its size."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

MAX_BYTES = 2_000_000_000
MAX_ROWS = 50_000_000
MAX_LINE = 1_000_000  # characters
MAX_UNPACKED_BYTES = 500_000_000
MAX_SHEET_ROWS = 1_048_576  # Excel's own limit
MAX_SHEET_CELLS = 50_000_000

HEAD_ROWS = 1000

Row = Sequence[str]


@dataclass(frozen=True)
class Table:
    """A text file or one sheet. Each call of `rows` starts again at row 1, empty rows included."""

    rows: Callable[[], Iterator[Row]]
    sheet: str = ""
    delimiter: str = ""

    @cached_property
    def head(self) -> list[Row]:
        """The first rows, from which the layout is judged."""
        return list(islice(self.rows(), HEAD_ROWS))


def quoted(text: str) -> str:
    """A cell or a name as it should appear in a message: short, and on one line."""
    text = text.strip()
    return repr(text if len(text) <= 40 else text[:39] + "…")


def listed(items: list[str]) -> str:
    """The first few items, for a message."""
    return ", ".join(items[:10]) + (f" and {len(items) - 10:,} more" if len(items) > 10 else "")
