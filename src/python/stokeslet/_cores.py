"""How many threads there is room for."""

import contextlib
import math
import os
from pathlib import Path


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
