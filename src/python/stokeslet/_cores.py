"""How many threads there is room for, and keeping BLAS to its share of them."""

import contextlib
import math
import os
import threading
from collections.abc import Iterator
from pathlib import Path

from ._library import linked_function


def _quota(group: Path) -> float:
    """A control group's CPU limit in cores, in either version."""
    for names in (["cpu.max"], ["cpu.cfs_quota_us", "cpu.cfs_period_us"]):
        with contextlib.suppress(OSError, ValueError):
            quota, period = map(int, " ".join((group / name).read_text() for name in names).split())
            if quota > 0:
                return quota / period
    return math.inf


def _cpu_groups(mounts: Path, membership: str) -> list[Path]:
    """The group of a line of /proc/self/cgroup and its ancestors, as lib/core/cgroup.c has them."""
    names, _, path = membership.partition(":")[2].partition(":")
    group = Path(path.lstrip("/"))
    if (names and "cpu" not in names.split(",")) or ".." in group.parts:
        return []
    usual, other = (names, "cpu") if names else ("unified", "")
    top = mounts / (usual if (mounts / usual).is_dir() else other)
    return [top / each for each in (group, *group.parents)]


def available_cores(root: Path = Path("/")) -> int:
    """What the affinity mask and the container's CPU limit allow."""
    cores: float = len(os.sched_getaffinity(0))
    with contextlib.suppress(OSError):
        for line in (root / "proc/self/cgroup").read_bytes().splitlines():
            for group in _cpu_groups(root / "sys/fs/cgroup", os.fsdecode(line)):
                cores = min(cores, _quota(group))
    return math.ceil(cores)


class _BlasThreads:
    """The library's OpenBLAS has one thread count for the whole process: each call that comes
    sets it, and the last to go restores it. NumPy's own BLAS is left alone."""

    def __init__(self) -> None:
        self._get = linked_function("scipy_openblas_get_num_threads", "openblas_get_num_threads")
        self._set = linked_function("scipy_openblas_set_num_threads", "openblas_set_num_threads")
        self._forget_calls()
        os.register_at_fork(after_in_child=self._forget_calls)

    def _forget_calls(self) -> None:
        self._lock, self._calls = threading.Lock(), 0

    @contextlib.contextmanager
    def __call__(self, threads: int) -> Iterator[None]:
        if not (threads and self._get and self._set):
            yield
            return
        with self._lock:
            if not self._calls:
                self._before = self._get()
            self._calls += 1
            self._set(min(threads, self._before))
        try:
            yield
        finally:
            with self._lock:
                self._calls -= 1
                if not self._calls:
                    self._set(self._before)


at_most_blas_threads = _BlasThreads()
