"""Many bodies, on this machine's cores or on a cluster."""

import concurrent.futures as futures
import contextlib
import functools
import itertools
import json
import os
import queue
import threading
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any, Protocol, TypeAlias, Unpack

import numpy as np
from tqdm import tqdm

from ._batch_table import Batch, BatchRow
from ._checkpoint import Checkpoint
from ._control import BAR_DELAY, Progress, long_call, wants_bar
from ._convert import PathLike, count
from ._cores import available_cores
from ._errors import CancelledError, FileError, OutOfMemoryError, StokesletError, warn
from ._files import stamp
from ._mobility import Mobility, MobilityOptions, options_struct, solve

# A tensor's state under "mobility", or a message under "error".
Outcome: TypeAlias = dict[str, Any]


class _DaskClient(Protocol):
    def get_executor(self, **options: Any) -> Any: ...


def solve_file(path: str, options: Mapping[str, Any]) -> Outcome:
    """The task. An error that is the file's own is an outcome; one that may pass is raised."""
    try:
        return {"mobility": solve(path, None, options).__getstate__()}
    except (CancelledError, FileError, OutOfMemoryError):
        raise
    except StokesletError as error:
        return {"error": str(error)}


def _describe(options: Mapping[str, Any]) -> dict[str, Any]:
    """The settings that decide a tensor, however they were spelled."""
    struct = options_struct(options)
    values = {field[0]: getattr(struct, field[0]) for field in struct._fields_[1:]}
    described = {k: np.asarray(getattr(v, "value", v)).tolist() for k, v in values.items()}
    with long_call({**options, "progress": False}, MobilityOptions) as control:
        return described | {"time_limit": control.time_limit, "memory_limit": control.memory_limit}


class _Ledger:
    """What is done and what is left, by a key that tells one piece of work from another."""

    def __init__(self, files: list[str], settings: object, checkpoint: PathLike | None) -> None:
        paths = [os.path.abspath(file) for file in files]
        self._files = files
        self._keys = [json.dumps([path, stamp(path), settings]) for path in paths]
        self._checkpoint = None if checkpoint is None else Checkpoint(checkpoint)
        self._outcomes = dict(self._checkpoint.outcomes) if self._checkpoint else {}
        self.paths = dict(zip(self._keys, paths, strict=True))
        self.left = {key: path for key, path in self.paths.items() if key not in self._outcomes}

    def record(self, key: str, future: "futures.Future[Outcome]") -> None:
        error = (
            futures.CancelledError("by the executor") if future.cancelled() else future.exception()
        )
        if error is None:
            outcome = future.result()
            if self._checkpoint:
                self._checkpoint.add(key, outcome)
        else:
            # A lost worker or an unreadable disk says nothing of the file: the next run retries.
            ours = isinstance(error, StokesletError)
            outcome = {"error": str(error) if ours else f"{type(error).__name__}: {error}"}
        self._outcomes[key] = outcome
        self.left.pop(key, None)

    def rows(self) -> Iterator[BatchRow]:
        for file, key in zip(self._files, self._keys, strict=True):
            outcome, mobility = self._outcomes[key], None
            if "mobility" in outcome:
                mobility = Mobility.__new__(Mobility)
                mobility.__setstate__(outcome["mobility"])
            yield BatchRow(file, mobility, outcome.get("error"))


def _submit(
    executor: futures.Executor, path: str, options: Mapping[str, Any]
) -> "futures.Future[Outcome]":
    try:
        return executor.submit(solve_file, path, options)
    except futures.BrokenExecutor as error:
        refused: futures.Future[Outcome] = futures.Future()
        refused.set_exception(error)
        return refused


def _run(
    ledger: _Ledger,
    executor: futures.Executor,
    at_once: int,
    options: Mapping[str, Any],
    report: Callable[[str], object],
) -> None:
    waiting = iter(list(ledger.left.items()))
    running: dict[futures.Future[Outcome], str] = {}
    finished: queue.SimpleQueue[futures.Future[Outcome]] = queue.SimpleQueue()
    try:
        while ledger.left:
            for key, path in itertools.islice(waiting, at_once - len(running)):
                future = _submit(executor, path, options)
                running[future] = key
                future.add_done_callback(finished.put)
            future = finished.get()
            ledger.record(running[future], future)
            report(ledger.paths[running.pop(future)])
    finally:
        # After an interruption, work that can no longer be called off is kept when it ends.
        for future, key in running.items():
            if not future.cancel():
                future.add_done_callback(functools.partial(ledger.record, key))


def _run_here(ledger: _Ledger, options: dict[str, Any], report: Callable[[str], object]) -> None:
    """The library runs without the GIL, so threads will do, and they can be stopped at once."""
    cores, stopping = available_cores(), threading.Event()
    threads = options["threads"] or max(1, cores // len(ledger.left))
    workers = max(1, cores // threads)

    def check(stage: str, fraction: float) -> None:
        if stopping.is_set():
            raise CancelledError("the batch was interrupted")

    with futures.ThreadPoolExecutor(workers, "stokeslet") as pool:
        try:
            _run(ledger, pool, workers, options | {"threads": threads, "progress": check}, report)
        finally:
            stopping.set()


def _run_on(
    executor: futures.Executor | _DaskClient,
    ledger: _Ledger,
    options: dict[str, Any],
    report: Callable[[str], object],
) -> None:
    threads, at_once = options["threads"] or 1, len(ledger.left)
    if isinstance(executor, futures.ThreadPoolExecutor | futures.ProcessPoolExecutor):
        at_once = max(1, available_cores() // threads)
    pool = executor.get_executor(pure=False) if hasattr(executor, "get_executor") else executor
    _run(ledger, pool, at_once, options | {"threads": threads, "progress": False}, report)


@contextlib.contextmanager
def _reporting(ledger: _Ledger, progress: Progress) -> Iterator[Callable[[str], object]]:
    total = len(ledger.paths)
    if wants_bar(progress):
        done = total - len(ledger.left)
        with tqdm(total=total, initial=done, unit="file", delay=BAR_DELAY, leave=False) as bar:
            yield lambda path: bar.update()
    else:
        yield lambda path: callable(progress) and progress(path, 1 - len(ledger.left) / total)


def batch(
    files: Iterable[PathLike],
    executor: futures.Executor | _DaskClient | None = None,
    checkpoint: PathLike | None = None,
    **options: Unpack[MobilityOptions],
) -> Batch:
    """The tensors of many files, one row each. A bad file is recorded in its row.

    executor: any concurrent.futures executor or a Dask client; by default this machine's cores.
    checkpoint: a file that keeps each result as it comes. A later call with the same file and
        options does only what is missing or has changed.
    threads: for each file; default 1, or more if this machine has more cores than files.
    progress: as in Control, but called once for each finished file, with its path for the stage.

    The other options are those of stokeslet.mobility.
    """
    if isinstance(files, str | bytes | os.PathLike):
        raise TypeError(f"files must be a list of paths, not the one path {files!r}")
    ledger = _Ledger([os.fsdecode(file) for file in files], _describe(options), checkpoint)
    if ledger.left:
        shared = {**options, "threads": count(options.get("threads") or 0, "threads")}
        with _reporting(ledger, options.get("progress")) as report:
            if executor is None:
                _run_here(ledger, shared, report)
            else:
                _run_on(executor, ledger, shared, report)
    table = Batch(ledger.rows())
    troubled = [row for row in table if row.status != "ok"]
    if troubled:
        first = f"{troubled[0].file}: {troubled[0].error or 'the tolerance was not reached'}"
        warn([f"{len(troubled)} of {len(table)} files failed or are inexact, first {first}"])
    return table
