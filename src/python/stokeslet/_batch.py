"""Many bodies, on this machine's cores or on a cluster."""

import concurrent.futures as futures
import contextlib
import functools
import itertools
import os
import queue
import threading
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any, Protocol, Unpack

from tqdm import tqdm

from ._batch_table import Batch, BatchRow
from ._control import BAR_DELAY, Progress, wants_bar
from ._convert import PathLike, count
from ._cores import available_cores
from ._errors import (
    ArgumentError,
    CancelledError,
    FileError,
    FormatError,
    GeometryError,
    OutOfMemoryError,
    StokesletError,
    warn,
)
from ._mesh import Mesh, names_shape
from ._mobility import Mobility
from ._resume import Outcome, Source, Work
from ._solving import MobilityOptions, solve

# What another try in the same run would not change.
_LASTING = (StokesletError, MemoryError, futures.BrokenExecutor, futures.CancelledError)


class _DaskClient(Protocol):
    def get_executor(self, **options: Any) -> Any: ...


def solve_file(source: Source, options: Mapping[str, Any]) -> Outcome:
    """The task. An error that is the file's own is an outcome; one that may pass is raised."""
    try:
        result = solve(source, None, options)
    except (CancelledError, FileError, OutOfMemoryError):
        raise
    except StokesletError as error:
        invalid = isinstance(error, ArgumentError | FormatError | GeometryError)
        return {"error": str(error), "invalid": invalid}
    if isinstance(source, Mesh):  # the library's copy of a pickled mesh has no warnings
        result.warnings = tuple(dict.fromkeys(source.warnings + result.warnings))
    return {"mobility": result.__getstate__()}


def _label(body: Source, index: int) -> str:
    return body.info.name or f"mesh {index}" if isinstance(body, Mesh) else body


def _failure(future: "futures.Future[Outcome]") -> BaseException | None:
    return futures.CancelledError("by the executor") if future.cancelled() else future.exception()


class _Ledger:
    """What is done and what is left, by a key that tells one piece of work from another."""

    def __init__(self, bodies: list[Source], work: Work) -> None:
        sources = [
            body if isinstance(body, Mesh) or names_shape(body) else os.path.abspath(body)
            for body in bodies
        ]
        self._work, self._keys = work, [work.key(source) for source in sources]
        self._files = [_label(body, index) for index, body in enumerate(bodies)]
        self.stages = dict(zip(self._keys, map(_label, sources, itertools.count()), strict=True))
        self.left = dict(zip(self._keys, sources, strict=True))
        self._outcomes: dict[str, Outcome] = {}
        for key, source in list(self.left.items()):
            if outcome := work.earlier_outcome(key, source):
                self._outcomes[key] = outcome
                del self.left[key]

    def record(self, key: str, future: "futures.Future[Outcome]") -> None:
        error = _failure(future)
        if error is None:
            outcome = future.result()
            self._work.keep(key, outcome)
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
    executor: futures.Executor, source: Source, options: Mapping[str, Any]
) -> "futures.Future[Outcome]":
    try:
        return executor.submit(solve_file, source, options)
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
    last_try: bool = True,
) -> None:
    """Tries all that is left once. Unless this is the last try, what a worker lost stays left."""
    waiting = iter(list(ledger.left.items()))
    running: dict[futures.Future[Outcome], str] = {}
    finished: queue.SimpleQueue[futures.Future[Outcome]] = queue.SimpleQueue()
    try:
        while True:
            for key, source in itertools.islice(waiting, at_once - len(running)):
                future = _submit(executor, source, options)
                running[future] = key
                future.add_done_callback(finished.put)
            if not running:
                return
            future = finished.get()
            error = _failure(future)
            if last_try or error is None or isinstance(error, _LASTING):
                ledger.record(running[future], future)
                report(ledger.stages[running.pop(future)])
            else:
                del running[future]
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
    options = options | {"threads": threads, "progress": False}
    # Dask gives up on a task once a few workers have left while they held it, if only in their
    # queue. The last try is one file at a time, so that one that kills its worker fails alone.
    for _ in range(2):
        _run(ledger, pool, at_once, options, report, last_try=False)
    _run(ledger, pool, 1, options, report)


@contextlib.contextmanager
def _reporting(ledger: _Ledger, progress: Progress) -> Iterator[Callable[[str], object]]:
    total = len(ledger.stages)
    if wants_bar(progress):
        done = total - len(ledger.left)
        with tqdm(total=total, initial=done, unit="file", delay=BAR_DELAY, leave=False) as bar:
            yield lambda path: bar.update()
    else:
        yield lambda path: callable(progress) and progress(path, 1 - len(ledger.left) / total)


def batch(
    files: Iterable[PathLike | Mesh],
    executor: futures.Executor | _DaskClient | None = None,
    checkpoint: PathLike | None = None,
    **options: Unpack[MobilityOptions],
) -> Batch:
    """The tensors of many files or meshes, one row each. A bad file is recorded in its row.

    executor: any concurrent.futures executor or a Dask client; by default this machine's cores.
    checkpoint: a file that keeps each result as it comes. A later call with the same file and
        options does only what is missing or has changed, and what lacked the memory or
        the time that it now has.
    threads: for each file; default 1, or more if this machine has more cores than files.
    progress: as in Control, but called once for each finished file, with its path for the stage.

    The other options are those of stokeslet.mobility.
    """
    if isinstance(files, str | bytes | os.PathLike):
        raise TypeError(f"files must be a list of paths, not the one path {files!r}")
    bodies = [file if isinstance(file, Mesh) else os.fsdecode(file) for file in files]
    ledger = _Ledger(bodies, Work(options, checkpoint))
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
