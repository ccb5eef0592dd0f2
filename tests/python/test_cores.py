"""The count of cores, on mock trees of control groups."""

import os

import pytest

from stokeslet._cores import available_cores

LONG = "/".join(["x" * 200] * 12)


@pytest.mark.parametrize(
    ("membership", "quotas", "cores"),
    [
        ("6:cpuset:/a\n4:cpuacct,cpu:/b", {"cpuset/a": 1, "cpu/a": 1, "cpu/b": 3}, 3),
        ("1:name=systemd:/\n0::/a:b", {"unified/a:b": 2}, 2),
        ("0::/../other", {"": 1, "../other": 1}, 8),
        (f"3:pids:/{LONG}\n0::/{LONG}", {LONG: 4}, 4),
        ("0::/caf\udce9", {"caf\udce9": 5}, 5),
    ],
    ids=["controllers", "both versions", "outside", "long", "not UTF-8"],
)
def test_the_quota_that_counts(tmp_path, monkeypatch, membership, quotas, cores):
    monkeypatch.setattr(os, "sched_getaffinity", lambda process: range(8))
    (tmp_path / "proc/self").mkdir(parents=True)
    (tmp_path / "proc/self/cgroup").write_bytes(os.fsencode(membership + "\n"))
    for group, quota in quotas.items():
        folder = tmp_path / "sys/fs/cgroup" / group
        folder.mkdir(parents=True, exist_ok=True)
        (folder / "cpu.max").write_text(f"{quota}00 100\n")
    assert available_cores(tmp_path) == cores
