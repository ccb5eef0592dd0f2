"""How many threads there is room for, and keeping BLAS to its share of them."""

import contextlib
import functools
import math
import os
import threading
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from threadpoolctl import ThreadpoolController


def _quota(group: Path) -> float:
    """A control group's CPU limit in cores, in either version."""
    for names in (["cpu.max"], ["cpu.cfs_quota_us", "cpu.cfs_period_us"]):
        with contextlib.suppress(OSError, ValueError):
            quota, period = map(int, " ".join((group / name).read_text() for name in names).split())
            if quota > 0:
                return quota / period
    return math.inf


def available_cores(root: Path = Path("/")) -> int:
    """What the affinity mask and the container's CPU limit allow."""
    cores: float = len(os.sched_getaffinity(0))
    with contextlib.suppress(OSError):
        for line in (root / "proc/self/cgroup").read_text().splitlines():
            _, controllers, path = line.split(":", 2)
            group = Path(path.lstrip("/"))
            for each in (group, *group.parents):
                cores = min(cores, _quota(root / "sys/fs/cgroup" / controllers / each))
    return math.ceil(cores)


@functools.cache
def _blas() -> Any:
    return ThreadpoolController().select(user_api="blas")


class _SharedLimit:
    """BLAS has one thread count for the process: the first task in sets it, the last out
    restores it."""

    def __init__(self) -> None:
        self._forget_tasks()
        os.register_at_fork(after_in_child=self._forget_tasks)

    def _forget_tasks(self) -> None:
        self._lock, self._tasks = threading.Lock(), 0

    @contextlib.contextmanager
    def __call__(self, threads: int) -> Iterator[None]:
        with self._lock:
            if not self._tasks:
                self._limit = _blas().limit(limits=threads)
            self._tasks += 1
        try:
            yield
        finally:
            with self._lock:
                self._tasks -= 1
                if not self._tasks:
                    self._limit.restore_original_limits()


blas_threads = _SharedLimit()
