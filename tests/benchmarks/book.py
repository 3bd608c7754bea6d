"""The live sliders, and a build of the whole book."""

import contextlib
import subprocess
import time

import numpy as np
import psutil

from book.browser import ROOT
from tests.benchmarks.methods import written
from tests.live import NOTEBOOKS, move_sliders


def sliders():
    yield "Notebook", "One slider move, redraw included"
    for path in NOTEBOOKS:
        yield f"`{path.stem}`", written(np.median([move["seconds"] for move in move_sliders(path)]))


def memory_of(process):
    total = 0
    for each in [process, *process.children(recursive=True)]:
        with contextlib.suppress(psutil.Error):
            total += each.memory_info().rss
    return total


def build():
    yield "Work", "Time", "Peak memory, all processes"
    start, peak = time.perf_counter(), 0
    make = psutil.Popen(["make", "book"], cwd=ROOT, stdout=subprocess.DEVNULL)
    while make.poll() is None:
        peak = max(peak, memory_of(make))
        time.sleep(0.2)
    if make.returncode:
        raise SystemExit("make book failed")
    yield "`make book`", f"{time.perf_counter() - start:.0f} s", f"{peak / 1e9:.2f} GB"
