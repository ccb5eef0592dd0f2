"""Exceptions, warnings, threads, signals, pickles and memory."""

import copy
import gc
import multiprocessing
import os
import pickle
import signal
import subprocess
import sys
import threading

import numpy as np
import pytest
from numpy.testing import assert_array_equal, assert_equal

import stokeslet
from bodies import BALL, CORNERS, FACES, sphere_points
from stokeslet import Load, _control, _library

ENDLESS = {"duration": 1e9, "step": 1, "interval": 1e8, "orientation": (0.8, 0.6, 0, 0)}
PATIENCE = 120


class HostError(Exception):
    pass


def fail(*arguments):
    raise HostError("from the host")


@pytest.mark.parametrize(
    ("body", "options", "errors", "message"),
    [
        ("missing.stl", {}, (stokeslet.FileError, OSError), "missing.stl"),
        (b"solid x\nfacet normal 0 0", {}, (stokeslet.FormatError, ValueError), "line 2"),
        (CORNERS[:, [0, 0, 0]], {}, (stokeslet.GeometryError, ValueError), "line"),
        (CORNERS, {"viscosity": -1}, (stokeslet.ArgumentError, ValueError), "viscosity"),
        (
            sphere_points(999),
            {"memory_limit": 1e5},
            (stokeslet.OutOfMemoryError, MemoryError),
            "limit",
        ),
    ],
)
def test_errors_carry_the_librarys_message(body, options, errors, message):
    with pytest.raises(stokeslet.StokesletError, match=message) as caught:
        stokeslet.mobility(body, **options)
    assert str(caught.value) == _library.call("error_message")
    assert all(isinstance(caught.value, kind) for kind in errors)
    assert repr(pickle.loads(pickle.dumps(caught.value))) == repr(caught.value)


def test_warnings_come_once_and_name_the_caller():
    with pytest.warns(stokeslet.StokesletWarning) as caught:
        result = stokeslet.mobility(stokeslet.mesh(CORNERS, FACES[1:]), method="rpy", points=60)
    assert [str(each.message) for each in caught] == list(result.warnings)
    assert {each.filename for each in caught} == {__file__}


def test_a_missed_tolerance_warns_and_gives_the_result():
    with pytest.warns(stokeslet.ToleranceWarning, match="not reached"):
        result = stokeslet.mobility(CORNERS, FACES, tolerance=1e-5, time_limit=1e-9)
    assert not result.converged
    assert result.error_estimate > 1e-5
    assert not pickle.loads(pickle.dumps(result.shift([1, 0, 0]))).converged


def test_progress():
    seen = []
    stokeslet.mobility(sphere_points(200), progress=lambda *report: seen.append(report) or True)
    assert "factorizing" in dict(seen)
    assert all(0 <= fraction <= 1 for _, fraction in seen)


@pytest.mark.parametrize(
    ("progress", "terminal", "shown"),
    [(True, False, True), (None, True, True), (None, False, False), (False, True, False)],
)
def test_bar(capsys, monkeypatch, progress, terminal, shown):
    monkeypatch.setattr(_control, "BAR_DELAY", 0)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: terminal)
    stokeslet.mobility(sphere_points(200), progress=progress)
    assert ("factorizing" in capsys.readouterr().err) == shown


@pytest.mark.parametrize(
    "run",
    [
        lambda body: stokeslet.mobility(sphere_points(200), progress=fail),
        lambda body: body.trajectory(1, Load(callback=fail)),
        lambda body: body.trajectories(np.eye(4), 1, Load(callback=fail), threads=4),
        lambda body: body.stream(fail, 1),
        lambda body: body.step([0, 0, 0], [1, 0, 0, 0], 1, Load(callback=fail)),
    ],
)
def test_a_callbacks_exception_reaches_the_caller(ball, run):
    with pytest.raises(HostError) as caught:
        run(ball)
    assert caught.traceback[-1].name == "fail"
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


def test_a_callbacks_result_is_checked(ball):
    with pytest.raises(ValueError, match="force and torque"):
        ball.trajectory(1, Load(callback=lambda *state: (0, 0, 1)))


def test_the_gil_is_released(tmp_path):
    """The library blocks on a pipe until another Python thread fills it."""
    os.mkfifo(tmp_path / "pipe")
    script = """
import sys, threading, stokeslet
def fill():
    with open(sys.argv[1], "w") as pipe:
        pipe.write("0 0 0\\n1 0 0\\n0 1 0\\n0 0 1\\n")
threading.Thread(target=fill).start()
print(stokeslet.mobility(sys.argv[1], radius=0.1).info.points)
"""
    command = [sys.executable, "-c", script, tmp_path / "pipe"]
    assert subprocess.check_output(command, timeout=PATIENCE) == b"4\n"


@pytest.mark.parametrize(
    ("number", "handler", "raised"),
    [
        (signal.SIGINT, signal.default_int_handler, KeyboardInterrupt),
        (signal.SIGTERM, fail, HostError),
    ],
)
def test_a_signal_stops_a_long_call(propeller, number, handler, raised):
    started = threading.Event()

    def interrupt():
        started.wait()
        signal.pthread_kill(threading.main_thread().ident, number)

    before = signal.signal(number, handler)
    threading.Thread(target=interrupt, daemon=True).start()
    try:
        with pytest.raises(raised):
            propeller.trajectory(**ENDLESS, progress=lambda *report: started.set())
        assert signal.getsignal(number) is handler
    finally:
        signal.signal(number, before)


def test_pickled_tensor_keeps_its_bits_and_metadata(pebble):
    shifted = pebble.shift([1e-7, 0, 0])
    again = pickle.loads(pickle.dumps(shifted))
    assert again.matrix.tobytes() == shifted.matrix.tobytes()
    assert_equal(vars(again.info), vars(shifted.info) | {"elements": 0})
    assert (again.warnings, repr(again)) == (shifted.warnings, repr(shifted))
    load = {"force": [1e-12, 0, 0], "gradient": np.diag([1, -1, 0])}
    np.testing.assert_allclose(again.respond(**load).stresslet, shifted.respond(**load).stresslet)
    with pytest.raises(stokeslet.ArgumentError):
        again.forces([0, 0, 1])
    assert len(copy.deepcopy(shifted).forces([0, 0, 1])) == pebble.info.elements


def test_pickled_mesh_solves_alike():
    mesh = stokeslet.mesh(CORNERS, FACES).remesh(80)
    again = pickle.loads(pickle.dumps(mesh))
    assert_equal(vars(again.info), vars(mesh.info))
    first, second = (stokeslet.mobility(each, method="rpy", points=0) for each in (mesh, again))
    np.testing.assert_allclose(first.matrix, second.matrix, atol=1e-14)


def test_other_results_pickle_and_describe_themselves(pebble, propeller):
    weight = pebble.weigh(particle_density=2000)
    results = {
        "4 triangles": pebble.mesh,
        "SI units": pebble,
        "at (0, 0, -0.7) by t = 10": propeller.trajectory(10),
        "closed_orbits, 6 fixed points": propeller.analyze(),
        "rows of x, y, z, fx": pebble.forces([0, 0, 1]),
        "relaxation_times=": pebble.transport(),
        "reynolds=": weight,
        "dipole=": weight.load,
    }
    for words, result in results.items():
        assert words in repr(result)
        assert repr(pickle.loads(pickle.dumps(result))) == repr(result)


def test_arrays_outlive_their_objects_and_handles_are_freed(monkeypatch):
    gc.collect()
    called, call = [], _library.call
    monkeypatch.setattr(_library, "call", lambda *given: called.append(given[0]) or call(*given))
    vertices = stokeslet.mesh(CORNERS, FACES).vertices
    matrix = stokeslet.Mobility.from_matrix(BALL).matrix
    times = stokeslet.Mobility.from_matrix(BALL).trajectory(2, step=1).times
    freed = sorted(name for name in called if name.endswith("_free"))
    assert freed == ["mesh_free", "mobility_free", "mobility_free", "trajectory_free"]
    stokeslet.mobility(sphere_points(50))
    assert_array_equal(vertices.sum(axis=0), [1, 2, 3])
    assert_array_equal(matrix, BALL)
    assert_array_equal(times, [0, 1, 2])
    with pytest.raises(ValueError, match="read-only"):
        matrix[0, 0] = 1


@pytest.mark.parametrize("solver", ["dense", "iterative"])
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_forked_child(solver):
    points, options = sphere_points(600), {"threads": 2, "solver": solver}
    expected = stokeslet.mobility(points, **options)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        result = pool.apply_async(stokeslet.mobility, (points,), options).get(PATIENCE)
    assert_array_equal(result.matrix, expected.matrix)


def test_the_command_runs_through_the_package():
    command = [sys.executable, "-m", "stokeslet"]
    assert stokeslet.__version__ in subprocess.check_output([*command, "--version"], text=True)
    assert subprocess.run([*command, "guess"], capture_output=True, check=False).returncode == 2
