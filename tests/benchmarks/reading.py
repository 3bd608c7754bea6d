"""The reader against pandas.read_csv, on clean files."""

import tempfile
import time
import tracemalloc
import warnings
from csv import QUOTE_NONNUMERIC
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.testing import assert_allclose

from tailnb import TailWarning, read_sample, read_series
from tests.benchmarks.methods import written


def least_times(*reads):
    """For each read, its time by the clock and its processor time. They take 30 turns."""
    times = np.empty((30, len(reads), 2))
    for turn, place in np.ndindex(times.shape[:2]):
        start = np.array([time.perf_counter(), time.process_time()])
        reads[place]()
        times[turn, place] = [time.perf_counter(), time.process_time()] - start
    return times.min(axis=0)


def peak_memory(read):
    tracemalloc.start()
    try:
        read()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def clean_files(rows):
    """Each file's description and text, and what pandas must be told to get the same result."""
    rng = np.random.default_rng(0)
    losses = 1 / rng.random(rows)
    hours = (np.datetime64("1900-01-01T00:00") + 60 * np.arange(rows)).astype(str)
    frame = pd.DataFrame({"time": hours, "loss": losses.round(2)})
    one = pd.DataFrame({"loss": losses})
    yield "Two decimals", one.to_csv(index=False, float_format="%.2f"), {}
    yield "Three decimals", one.to_csv(index=False, float_format="%.3f"), {}
    yield "17 digits", one.to_csv(index=False), {}
    yield "Whole numbers", (100 * one).astype(int).to_csv(index=False), {}
    yield "Row numbers and 17 digits", one.to_csv(index_label="id"), {}

    dated, dates = frame.to_csv(index=False), {"parse_dates": ["time"]}
    gaps = frame.assign(loss=frame.loss.mask(rng.random(rows) < 0.05))
    german = {"sep": ";", "decimal": ","}
    yield "Dates, ignored", dated, {}
    yield "Dates, parsed", dated, dates
    yield "The same, with Windows line endings", dated.replace("\n", "\r\n"), dates
    yield "The same, with 5% NA", gaps.to_csv(index=False, na_rep="NA"), dates
    yield "The same, with decimal commas", frame.to_csv(index=False, **german), dates | german

    claims = frame[["loss"]].assign(region=rng.choice(["North", "South", "East", "West"], rows))
    yield (
        "Quoted labels, as R writes",
        claims.rename(index=str).to_csv(quoting=QUOTE_NONNUMERIC),
        {},
    )
    more = {f"c{i}": rng.integers(0, 10**i, rows) / (1 + 3 * (i % 2)) for i in range(1, 11)}
    yield "One of 12 mixed columns", claims.assign(**more).to_csv(index=False), {}

    cells = [f"{loss:.4f}" for loss in losses[:20_000].tolist()]
    wide = [",".join(["loss", *(f"c{i}" for i in range(999))]) + "\n"]
    wide += [",".join(cells[i : i + 1000]) + "\n" for i in range(rows // 100)]
    yield f"One of 1,000 columns, in {rows // 100:,} rows", "".join(wide), {}
    yield "The same, with `usecols` for pandas", "".join(wide), {"usecols": ["loss"]}


def reading(rows=1_000_000):
    yield "File", "Size", "tailnb", "pandas", "Ratio", "In processor time", "Our peak memory"
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings():
        warnings.simplefilter("ignore", TailWarning)
        path = Path(folder, "clean.csv")
        for name, text, options in clean_files(rows):
            path.write_text(text, newline="")
            read = partial(read_series if "parse_dates" in options else read_sample, path, "loss")
            rival = partial(pd.read_csv, path, **options)
            assert_allclose(read(), rival()["loss"].dropna())
            ours, theirs = least_times(read, rival)
            size, peak = (f"{n / 1e6:.0f} MB" for n in (path.stat().st_size, peak_memory(read)))
            ratios = (f"{ratio:.1f}" for ratio in ours / theirs)
            yield name, size, written(ours[0]), written(theirs[0]), *ratios, peak
