"""Limits on address space, and the number of threads."""

import contextlib
import json
import os
import resource
import subprocess

import numpy as np
import pytest
from running import PROGRAM, ask, error

from bodies import sphere_points

# A guard against a hang, not a measure of speed.
PATIENCE = 120

JOBS = {
    "panels": "ball.stl --tol 1e-2",
    "few points": "few.txt",
    "dense": "many.txt --solver dense",
    "indefinite": "crowded.txt",
}


@pytest.fixture(autouse=True)
def point_lists(folder):
    many = sphere_points(300)
    np.savetxt("few.txt", sphere_points(60))
    np.savetxt("many.txt", many)
    np.savetxt("crowded.txt", np.vstack([many, many[0] + 0.01]))


def command(job, threads):
    return [PROGRAM, "mobility", *JOBS[job].split(), "--json", f"--threads={threads}"]


def limited(job, threads, kind, megabytes):
    def limit():
        resource.setrlimit(kind, (megabytes << 20, megabytes << 20))

    words = command(job, threads)
    return subprocess.run(words, preexec_fn=limit, capture_output=True, timeout=PATIENCE)


# OpenBLAS's code takes about 40 MB and each buffer 128, so the steps are shorter than a buffer.
SWEEP = [10, 20, 40, 70, 100, 146, 200, 260, 330, 400, 470, 540, 610, 700, 1000]


@pytest.mark.parametrize(
    ("job", "threads", "kind", "enough"),
    [
        ("panels", 2, "AS", 40),
        ("few points", 2, "AS", 20),
        ("dense", 2, "AS", 40),
        ("dense", 16, "AS", 70),
        ("dense", 2, "DATA", 40),
        ("indefinite", 4, "AS", 40),
    ],
)
def test_a_limit_gives_the_result_or_names_memory(job, threads, kind, enough):
    if b"san.so" in subprocess.check_output(["ldd", PROGRAM]):
        pytest.skip("a sanitizer reserves terabytes")
    expected = ask(f"mobility {JOBS[job]}")["mobility"]
    for megabytes in SWEEP:
        done = limited(job, threads, getattr(resource, f"RLIMIT_{kind}"), megabytes)
        if done.returncode == 0:
            assert error(json.loads(done.stdout)["mobility"], expected) < 1e-9
        else:
            assert megabytes < enough, done.stderr
            assert done.returncode in (1, 3), done.stderr
            assert b"memory" in done.stderr


@pytest.mark.parametrize("job", JOBS)
def test_one_thread_is_one_thread(job):
    asking = os.environ | {"OPENBLAS_NUM_THREADS": "2"}
    threads = set()
    with subprocess.Popen(command(job, 1), env=asking, stdout=subprocess.DEVNULL) as process:
        while process.poll() is None:
            with contextlib.suppress(OSError):
                threads.update(os.listdir(f"/proc/{process.pid}/task"))
    assert (process.returncode, threads - {str(process.pid)}) == (0, set())
