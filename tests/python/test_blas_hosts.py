"""The dense solver in processes that have a BLAS of their own, or none."""

import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import stokeslet
from bodies import sphere_points

RADIUS = 0.25  # of a stokeslet, in median spacings


def oseen_mobility(points):
    """The paper's equations, solved by NumPy."""
    points = points - points.mean(axis=0)
    apart = points[:, None] - points
    distance = np.linalg.norm(apart, axis=-1) + np.diag([np.inf] * len(points))
    radius = RADIUS * np.median(distance.min(axis=1))
    unit = apart / distance[..., None]
    blocks = (np.eye(3) + unit[..., None] * unit[..., None, :]) / distance[..., None, None]
    green = blocks.transpose(0, 2, 1, 3).reshape(points.size, -1) / (8 * np.pi)
    green += np.eye(points.size) / (6 * np.pi * radius)
    rigid = np.vstack([np.hstack([np.eye(3), np.cross(np.eye(3), point).T]) for point in points])
    return np.linalg.inv(rigid.T @ np.linalg.solve(green, rigid))


@pytest.fixture(scope="module")
def systems():
    points = sphere_points(200) * [1, 1.2, 1.4]
    lists = {"definite": points, "indefinite": np.vstack([points, points[0] + 0.01])}
    return {name: (points, oseen_mobility(points)) for name, points in lists.items()}


@pytest.fixture
def host(systems, tmp_path):
    """Runs a script that solves both systems, and checks what it wrote."""

    def run(script, **environment):
        for name, (points, _) in systems.items():
            np.savetxt(tmp_path / f"{name}.txt", points)
        environment |= {
            "STOKESLET_LIBRARY": stokeslet.library_path(),
            "PYTHONPATH": str(Path(__file__).parent),
        }
        command = [sys.executable, "-c", f"from blas_host import *\n{script}"]
        subprocess.run(command, cwd=tmp_path, env=os.environ | environment, check=True, timeout=120)
        for name, (_, expected) in systems.items():
            np.testing.assert_allclose(np.loadtxt(tmp_path / f"{name}.out"), expected, atol=1e-11)

    return run


def installed(pattern):
    found = list(Path("/usr/lib").glob(f"*/{pattern}"))
    if not found:
        pytest.skip(f"there is no {pattern}: `make deps` installs it")
    return str(found[0])


# The second has no LAPACK, so ours is loaded, and must not call it.
WIDE = ["openblas64-pthread/libopenblas64.so.0", "blas64/libblas64.so.3"]


@pytest.mark.parametrize("pattern", WIDE)
def test_64_bit_integers_linked_first(host, pattern):
    host("solve_both()", LD_PRELOAD=installed(pattern))


@pytest.mark.parametrize("before", ["pass", "solve_both()"])
@pytest.mark.parametrize("pattern", WIDE)
def test_64_bit_integers_loaded_globally(host, pattern, before):
    host(f"""
{before}
blas = ctypes.CDLL({installed(pattern)!r}, ctypes.RTLD_GLOBAL)
solve_both()
# The host's own BLAS still works.
one, x = ctypes.byref(ctypes.c_int64(1)), ctypes.c_double(3)
blas.dscal_(one, ctypes.byref(ctypes.c_double(2)), ctypes.byref(x), one)
assert x.value == 6
""")


@pytest.mark.parametrize("pattern", ["openblas-pthread/libopenblas.so.0", WIDE[0]])
def test_the_hosts_openblas_is_bounded_and_restored(host, pattern):
    host(f"""
from concurrent.futures import ThreadPoolExecutor
blas = ctypes.CDLL({installed(pattern)!r}, ctypes.RTLD_GLOBAL)
blas.openblas_set_num_threads(3)
seen = set()
watch = lambda: seen.add(blas.openblas_get_num_threads())
with ThreadPoolExecutor(3) as pool:
    list(pool.map(lambda threads: solve_both(threads=threads, watch=watch), [1, 2, 4]))
assert (seen, blas.openblas_get_num_threads()) == ({{1}}, 3), seen
""")


def test_a_sanitized_host_is_not_ended_by_deep_binding(host):
    runtime = installed("libasan.so.*")
    host(
        "solve_both()", LD_PRELOAD=f"{runtime} {installed(WIDE[1])}", ASAN_OPTIONS="detect_leaks=0"
    )


def test_lapack_comes_only_for_the_solve_and_leaves_no_trace(host):
    host(
        f"""
ctypes.CDLL(os.environ["STOKESLET_LIBRARY"])
assert not has_lapack_module()
tasks = lambda: len(os.listdir("/proc/self/task"))
cores, seen = os.sched_getaffinity(0), set()
solve_both(threads=1, watch=lambda: seen.add((has_lapack_module(), tasks())))
assert (seen, os.sched_getaffinity(0)) == ({{(True, 1)}}, cores), seen
later = ctypes.CDLL({installed("openblas-pthread/libopenblas.so.0")!r})
assert later.openblas_get_num_threads() == min(2, len(cores))
""",
        OPENBLAS_NUM_THREADS="2",
    )


def test_loading_on_small_stacks_at_once_and_after_a_fork(host):
    host("""
import threading
from concurrent.futures import ThreadPoolExecutor
threading.stack_size(128 * 1024)
with ThreadPoolExecutor(3) as pool:
    list(pool.map(lambda threads: solve_both(threads=threads), [1, 2, 3] * 2))
if os.fork():
    assert os.wait()[1] == 0
else:
    solve_both()
""")


def test_the_library_may_be_named_from_a_folder_that_the_host_leaves(host):
    host("""
here = os.getcwd()
os.chdir(Path(os.environ["STOKESLET_LIBRARY"]).parent)
ctypes.CDLL("./" + Path(os.environ["STOKESLET_LIBRARY"]).name)
os.chdir(here)
seen = set()
solve_both(watch=lambda: seen.add(has_lapack_module()))
assert seen == {True}
""")
