"""Seeded Monte Carlo, in chunks of bounded memory, on any joblib back end."""

import os
import sys
import zlib
from collections.abc import Callable, Mapping
from functools import cache, wraps
from pathlib import Path
from typing import Any, Protocol, TypeVar

import joblib
import numpy as np
from numpy.typing import NDArray

from tailnb.arguments import as_count

SEED = 0

Draws = Mapping[str, NDArray[Any]]
_Result_co = TypeVar("_Result_co", covariant=True)


def stream(name: str, seed: int = SEED, *, part: int = 0) -> np.random.Generator:
    """The random numbers of one experiment, independent of those under any other name."""
    key = (zlib.crc32(name.encode()), part)
    entropy = as_count("seed", seed, smallest=0)
    return np.random.default_rng(np.random.SeedSequence(entropy, spawn_key=key))


def simulate(
    task: Callable[[np.random.Generator, int], Draws],
    replications: int,
    *,
    name: str,
    seed: int = SEED,
    chunk: int = 250,
) -> dict[str, NDArray[Any]]:
    """Run `task(rng, size)` on chunks of the replications, and join what it returns.

    The task returns named arrays with one row per replication. Each chunk has its own stream,
    fixed by the name, the seed and its position, so the numbers do not depend on who runs it.
    All cores work unless `joblib.parallel_config` says otherwise.
    """
    starts = range(0, as_count("replications", replications), as_count("chunk", chunk))
    sizes = [min(chunk, replications - start) for start in starts]
    workers = joblib.parallel.get_active_backend()[1] or -1
    finished = joblib.Parallel(workers if len(sizes) > 1 else 1, return_as="generator")(
        joblib.delayed(task)(stream(name, seed, part=part), size) for part, size in enumerate(sizes)
    )
    if _someone_is_watching():
        from tqdm.auto import tqdm

        finished = tqdm(finished, desc=name, total=len(sizes), unit="chunk", leave=False)
    parts = list(finished)
    return {key: np.concatenate([part[key] for part in parts]) for key in parts[0]}


class Study(Protocol[_Result_co]):
    def __call__(self, seed: int = SEED) -> _Result_co: ...


def study(run: Callable[[int], _Result_co]) -> Study[_Result_co]:
    """Run a function of the seed only once, however many figures and claims read it.

    If TAILNB_SCRATCH names a folder, processes share results through it. The book's build
    sets it to a temporary one, so that the summary page does not repeat the chapters' work.
    """

    @cache
    def once(seed: int) -> _Result_co:
        folder = os.environ.get("TAILNB_SCRATCH")
        if not folder:
            return run(seed)
        path = Path(folder, f"{run.__module__}.{run.__name__}.{seed}.joblib")
        if not path.exists():
            partial = path.with_suffix(f".{os.getpid()}")
            joblib.dump(run(seed), partial)
            partial.replace(path)
        return joblib.load(path)

    @wraps(run)
    def with_default(seed: int = SEED) -> _Result_co:
        return once(seed)

    return with_default


def _someone_is_watching() -> bool:
    return not os.environ.get("TQDM_DISABLE") and (
        sys.stderr.isatty() or "ipykernel" in sys.modules
    )
