"""The reader against pandas.read_csv, on clean files."""

import tempfile
import time
import tracemalloc
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from tailnb import read_sample, read_series
from tests.benchmarks.methods import written


def least_times(*reads):
    """For each read, its processor time and its time by the clock. They take ten turns."""
    times = np.empty((10, len(reads), 2))
    for turn, place in np.ndindex(times.shape[:2]):
        start = np.array([time.process_time(), time.perf_counter()])
        reads[place]()
        times[turn, place] = [time.process_time(), time.perf_counter()] - start
    return times.min(axis=0)


def peak_memory(read):
    tracemalloc.start()
    try:
        read()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def clean_files(rows):
    """Each file's description and lines, with our call and pandas' options for the same result."""
    losses = 1 / np.random.default_rng(0).random(rows)
    short = [f"{loss:.2f}" for loss in losses.tolist()]
    hours = (np.datetime64("1900-01-01T00:00") + 60 * np.arange(rows)).astype(str).tolist()
    dated = ["time,loss", *map(",".join, zip(hours, short, strict=True))]
    wide = [",".join(["loss", *(f"c{i}" for i in range(999))])]
    cells = [f"{loss:.4f}" for loss in losses[:20_000].tolist()]
    wide += [",".join(cells[i : i + 1000]) for i in range(rows // 100)]
    yield f"{rows:,} values with 2 decimals", ["loss", *short], read_sample, {}
    yield f"{rows:,} values with 17 digits", ["loss", *map(repr, losses.tolist())], read_sample, {}
    yield f"{rows:,} dated values, dates ignored", dated, read_sample, {}
    yield f"{rows:,} dated values, dates parsed", dated, read_series, {"parse_dates": ["time"]}
    yield f"One column of {rows // 100:,} by 1,000", wide, read_sample, {}
    yield "The same, with `usecols` for pandas", wide, read_sample, {"usecols": ["loss"]}


def reading(rows=1_000_000):
    yield (
        "File",
        "Size",
        "tailnb",
        "`pandas.read_csv`",
        "Ratio",
        "By the clock",
        "tailnb's peak memory",
    )
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "clean.csv")
        for name, lines, reader, options in clean_files(rows):
            path.write_text("\n".join(lines) + "\n")
            read = partial(reader, path, "loss")
            ours, theirs = least_times(read, partial(pd.read_csv, path, **options))
            size, peak = (f"{n / 1e6:.0f} MB" for n in (path.stat().st_size, peak_memory(read)))
            ratios = (f"{ratio:.1f}" for ratio in ours / theirs)
            yield name, size, written(ours[0]), written(theirs[0]), *ratios, peak
