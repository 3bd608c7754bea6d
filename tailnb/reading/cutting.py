"""Has pandas split regular blocks of text, and read their plain numbers on the way."""

import io
import sys
from collections import deque
from collections.abc import Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass
from math import ceil
from typing import TYPE_CHECKING, Any

from tailnb.reading.cells import Cells
from tailnb.reading.grid import Grid
from tailnb.results import Floats

if TYPE_CHECKING:
    import pandas as pd

_THREADS = 2


@dataclass(frozen=True)
class Parsed:
    """A block's values as pandas reads them. Whoever doubts them can ask for the cells."""

    values: Floats
    mark: str  # the decimal mark, or nothing if no cell can have one
    grid: Grid

    def __len__(self) -> int:
        return len(self.values)

    def cells(self) -> Cells:
        return _as_text(self.grid)[0]


Columns = tuple[Cells | Parsed, list[Cells]]  # the values, and the others


def cut(grids: Iterable[Grid], mark: str | None) -> Iterator[Columns]:
    """The columns of each block in turn. With a decimal mark, plain values are parsed too."""
    # A browser has no threads, and exact numbers from an older pandas make them wait on each other.
    if sys.platform == "emscripten" or exact_options():
        yield from (_cut(grid, mark) for grid in grids)
        return
    with ThreadPoolExecutor(_THREADS) as pool:
        ahead: deque[Future[Columns]] = deque()
        for grid in grids:
            ahead.append(pool.submit(_cut, grid, mark))
            if len(ahead) > _THREADS:
                yield ahead.popleft().result()
        yield from (columns.result() for columns in ahead)


def exact_options() -> dict[str, Any]:
    """What an older pandas must be told if it is to get the last digit right."""
    import pandas as pd

    is_old = tuple(map(int, pd.__version__.split(".")[:2])) < (3, 1)
    return {"float_precision": "round_trip"} if is_old else {}


def _cut(grid: Grid, mark: str | None) -> Columns:
    place, *others = grid.places
    if mark:
        gaps = {"na_values": {place: ["", "NA", "NaN", "nan"]}, "keep_default_na": False}
        # Asked for floats, pandas would take True for 1. Left to itself, it says what it found.
        frame, cells = _read(grid, others, decimal=mark, **gaps, **exact_options())
        if (kind := frame[place].dtype.kind) in "if":
            is_whole = kind == "i" or mark.encode() not in grid.text
            return Parsed(frame[place].to_numpy(float), "" if is_whole else mark, grid), cells
    values, *cells = _as_text(grid)
    return values, cells


def _as_text(grid: Grid) -> list[Cells]:
    return _read(grid, grid.places, na_filter=False)[1]


def _read(grid: Grid, texts: list[int], **options: Any) -> tuple["pd.DataFrame", list[Cells]]:
    """The columns that are wanted, and the cells of those that are to stay text."""
    import pandas as pd

    # Whole words of eight bytes, as `by_shape` takes them.
    kinds = {place: f"S{8 * ceil(max(grid.sizes[place], 1) / 8)}" for place in texts}
    frame = pd.read_csv(
        io.BytesIO(grid.text),
        sep=r"\s+" if grid.delimiter == " " else grid.delimiter,
        header=None,
        usecols=grid.places,
        dtype=kinds,
        skip_blank_lines=False,
        low_memory=False,
        **options,
    )
    return frame, [frame[place].to_numpy(kinds[place]) for place in texts]
