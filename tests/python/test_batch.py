import concurrent.futures as futures
import contextlib
import csv
import multiprocessing
import os
import pickle
import signal
import threading
import time

import distributed
import numpy as np
import pandas
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import stokeslet
from bodies import write_spheres
from stokeslet import _batch, _cores

PATIENCE = 120


@pytest.fixture
def files(tmp_path):
    return write_spheres(tmp_path, 6)


def assert_are_the_spheres(table, files):
    assert [row.file for row in table] == list(map(str, files))
    assert {row.status for row in table} == {"ok"}
    assert_allclose(table.matrices, [stokeslet.mobility(file).matrix for file in files], atol=1e-14)


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def process_pool():
    return futures.ProcessPoolExecutor(1, multiprocessing.get_context("spawn"))


@contextlib.contextmanager
def dask_client(folder, allowed_failures=3, **workers):
    local = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "local_directory": folder}
    local["scheduler_kwargs"] = {"dashboard": False, "allowed_failures": allowed_failures}
    with (
        distributed.LocalCluster(threads_per_worker=1, **local, **workers) as cluster,
        distributed.Client(cluster) as client,
    ):
        yield client


def test_this_machine(files):
    seen = []
    table = stokeslet.batch(iter(files), progress=lambda *report: seen.append(report))
    assert_are_the_spheres(table, files)
    assert [fraction for _, fraction in seen] == pytest.approx(np.arange(1, 7) / 6)
    assert_array_equal(pickle.loads(pickle.dumps(table)).matrices, table.matrices)
    assert table[0].mobility.trajectory(1).positions[-1, 2] == pytest.approx(
        -table.matrices[0, 2, 2], rel=1e-4
    )


@pytest.mark.parametrize("make", [futures.ThreadPoolExecutor, process_pool])
def test_executors(files, make):
    with make() as executor:
        assert_are_the_spheres(stokeslet.batch(files, executor=executor), files)
        assert executor.submit(abs, -1).result() == 1


def test_bad_files_get_rows(files, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "=1+1.stl").write_text("solid x\nfacet normal 0 0")
    with pytest.warns(stokeslet.StokesletWarning, match="2 of 4 files"):
        table = stokeslet.batch([files[0], "=1+1.stl", 'not, "there"', files[0]], viscosity=2)
    assert repr(table) == "<Batch of 4 files: 2 ok, 0 inexact, 2 failed>"
    assert "line 2" in table.failed[0].error
    assert np.isnan(table.matrices[1:3]).all()
    assert pandas.DataFrame(table.columns())["viscosity"].sum() == 4
    table.write("table.csv")
    with open("table.csv", newline="") as file:
        rows = list(csv.DictReader(file))
    assert [row["file"] for row in rows[1:3]] == ["'=1+1.stl", 'not, "there"']
    assert (float(rows[3]["m41"]), rows[2]["m41"]) == (table.matrices[0, 3, 0], "")


def test_mistakes_are_refused_before_any_work(files, solved):
    with pytest.raises(TypeError, match="tolerence"):
        stokeslet.batch(files, tolerence=1e-2)
    with pytest.raises(TypeError, match="list of paths"):
        stokeslet.batch(files[0])
    before = files[0].read_bytes()
    with pytest.raises(stokeslet.FormatError, match="not a checkpoint"):
        stokeslet.batch(files, checkpoint=files[0])
    assert (files[0].read_bytes(), solved, len(stokeslet.batch([]))) == (before, [], 0)


@pytest.mark.parametrize(("cores", "number", "threads"), [(4, 6, 1), (4, 2, 2), (3, 1, 3)])
def test_threads_are_shared_out(files, solved, monkeypatch, cores, number, threads):
    monkeypatch.setattr(_batch, "available_cores", lambda: cores)
    stokeslet.batch(files[:number])
    assert [given for _, given in solved] == [threads] * number


def test_a_large_local_pool_gets_no_more_files_than_there_are_cores(files, monkeypatch):
    submitted, unfinished = [], []

    class Pool(futures.ThreadPoolExecutor):
        def submit(self, function, *arguments):
            submitted.append(super().submit(function, *arguments))
            unfinished.append(len(submitted) - len(finished))
            return submitted[-1]

    finished = []
    monkeypatch.setattr(_batch, "available_cores", lambda: 4)
    with Pool(32) as pool:
        stokeslet.batch(files, pool, threads=2, progress=lambda *report: finished.append(report))
    assert max(unfinished) == 2


@pytest.mark.parametrize(
    ("membership", "limits", "cores"),
    [
        ("0::/job/step", {"job/cpu.max": "250000 100000", "job/step/cpu.max": "max 100000"}, 3),
        (
            "3:cpu,cpuacct:/",
            {"cpu,cpuacct/cpu.cfs_quota_us": "50000", "cpu,cpuacct/cpu.cfs_period_us": "100000"},
            1,
        ),
        ("3:cpu:/", {"cpu/cpu.cfs_quota_us": "-1", "cpu/cpu.cfs_period_us": "100000"}, 8),
    ],
)
def test_cores_respect_the_container(tmp_path, monkeypatch, membership, limits, cores):
    monkeypatch.setattr(os, "sched_getaffinity", lambda process: range(8))
    contents = {f"sys/fs/cgroup/{name}": text for name, text in limits.items()}
    for name, text in {"proc/self/cgroup": membership, **contents}.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text + "\n")
    assert _cores.available_cores(tmp_path) == cores


def test_resumes_after_ctrl_c(files, solved, tmp_path, monkeypatch):
    monkeypatch.setattr(_batch, "available_cores", lambda: 1)
    checkpoint = tmp_path / "done.jsonl"

    def interrupt(path, fraction):
        if fraction > 0.4:
            signal.raise_signal(signal.SIGINT)

    with pytest.raises(KeyboardInterrupt):
        stokeslet.batch(files, checkpoint=checkpoint, progress=interrupt)
    table = stokeslet.batch(files, checkpoint=checkpoint)
    assert [name for name, _ in solved] == [file.name for file in files]
    assert_array_equal(table.matrices, stokeslet.batch(files).matrices)


def test_ctrl_c_stops_the_files_in_hand(files, monkeypatch):
    ends = []

    def endless(path, faces, options):
        signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)
        try:
            wait_until(lambda: options["progress"]("solving", 0))
        except stokeslet.CancelledError:
            ends.append(path)
            raise

    monkeypatch.setattr(_batch, "solve", endless)
    with pytest.raises(KeyboardInterrupt):
        stokeslet.batch(files[:1])
    wait_until(lambda: ends)
    assert ends == [str(files[0])]


def test_a_checkpoint_cut_anywhere_loses_its_last_line_alone(files, solved, tmp_path):
    checkpoint = tmp_path / "done.jsonl"
    expected = stokeslet.batch(files[:3], checkpoint=checkpoint).matrices
    whole = checkpoint.read_bytes()
    for length, missing in [(0, 3), (9, 3), (40, 3), (len(whole) - 9, 1), (len(whole) - 1, 0)]:
        checkpoint.write_bytes(whole[:length])
        solved.clear()
        for _ in range(2):
            table = stokeslet.batch(files[:3], checkpoint=checkpoint)
        assert len(solved) == missing
        assert_allclose(table.matrices, expected, atol=1e-14)


@pytest.mark.filterwarnings("ignore::stokeslet.StokesletWarning")
def test_only_what_has_changed_is_redone(files, solved, tmp_path):
    def redone(**options):
        solved.clear()
        stokeslet.batch(files[:4], checkpoint=tmp_path / "done.jsonl", **options)
        return sorted(name for name, _ in solved)

    files[0].write_text("not a body")
    files[1].unlink()
    assert len(redone(unit="mm")) == 4
    assert redone(unit=1e-3, beta=0.25, threads=1) == [files[1].name]
    files[0].write_bytes(files[5].read_bytes())
    assert redone(unit="mm") == [files[0].name, files[1].name]
    assert len(redone(unit="um")) == 4


def test_a_broken_pool_leaves_its_files_for_the_next_run(files, solved, tmp_path):
    checkpoint = tmp_path / "done.jsonl"
    with process_pool() as pool:
        pool.submit(os._exit, 1)
        with pytest.warns(stokeslet.StokesletWarning, match="6 of 6 .*BrokenProcessPool"):
            stokeslet.batch(files, pool, checkpoint)
    assert_are_the_spheres(stokeslet.batch(files, checkpoint=checkpoint), files)


def test_dask_with_a_worker_killed_midway(files, tmp_path):
    """One file is a pipe, which holds a worker in the middle of a task until it is killed."""
    content, hold = files[3].read_bytes(), tmp_path / "hold"
    os.mkfifo(hold)
    files[3].unlink()
    os.link(hold, files[3])

    def kill_the_reader(workers):
        def has_it_open(pid):
            folder = f"/proc/{pid}/fd"
            return str(files[3]) in (
                os.path.realpath(f"{folder}/{fd}") for fd in os.listdir(folder)
            )

        with open(hold, "wb"):
            wait_until(lambda: any(map(has_it_open, workers)))
            victim = next(filter(has_it_open, workers))
            (tmp_path / "whole").write_bytes(content)
            (tmp_path / "whole").replace(files[3])
            os.kill(victim, signal.SIGKILL)
            wait_until(lambda: not os.path.exists(f"/proc/{victim}"))
        killed.append(victim)

    killed = []
    with dask_client(tmp_path, n_workers=2) as client:
        workers = list(client.run(os.getpid).values())
        killer = threading.Thread(target=kill_the_reader, args=(workers,), daemon=True)
        killer.start()
        table = stokeslet.batch(files, executor=client, checkpoint=tmp_path / "done.jsonl")
        killer.join(PATIENCE)
    assert len(killed) == 1
    assert_are_the_spheres(table, files)
    assert len((tmp_path / "done.jsonl").read_bytes().splitlines()) == 1 + len(files)


class EndsWorkers(distributed.WorkerPlugin):
    """Ends a worker in the middle of a file that has a mark beside it. A mark named .once goes."""

    def __init__(self, gracefully):
        self.gracefully = gracefully

    def setup(self, worker):
        solve = _batch.solve

        def solve_or_end(path, faces, options):
            if os.path.exists(f"{path}.once"):
                os.remove(f"{path}.once")
            elif not os.path.exists(f"{path}.always"):
                return solve(path, faces, options)
            if not self.gracefully:
                os.kill(os.getpid(), signal.SIGKILL)
            # What --lifetime and --lifetime-restart do when the time is up.
            worker.loop.add_callback(worker.close_gracefully, restart=True)
            wait_until(lambda: worker.status.name in ("closing", "closed"))
            return solve(path, faces, options)

        _batch.solve = solve_or_end


@pytest.mark.parametrize("gracefully", [False, True])
def test_dask_giving_up_on_a_task_fails_no_good_file(files, tmp_path, gracefully):
    (tmp_path / f"{files[2].name}.once").touch()
    with dask_client(tmp_path, allowed_failures=0, n_workers=1) as client:
        client.register_plugin(EndsWorkers(gracefully))
        before = client.run(os.getpid)
        table = stokeslet.batch(files, executor=client)
        assert client.run(os.getpid) != before
    assert_are_the_spheres(table, files)


def test_a_file_that_kills_every_worker_fails_alone(files, tmp_path, solved):
    (tmp_path / f"{files[0].name}.always").touch()
    checkpoint, seen = tmp_path / "done.jsonl", []
    with dask_client(tmp_path, allowed_failures=0, n_workers=1) as client:
        client.register_plugin(EndsWorkers(gracefully=False))
        with pytest.warns(stokeslet.StokesletWarning, match="1 of 6 .*sphere0.*KilledWorker"):
            table = stokeslet.batch(files, client, checkpoint, progress=lambda *at: seen.append(at))
    assert_are_the_spheres(table[1:], files[1:])
    assert sorted(path for path, _ in seen) == list(map(str, files))
    assert_are_the_spheres(stokeslet.batch(files, checkpoint=checkpoint), files)
    assert solved == [(files[0].name, _cores.available_cores())]
