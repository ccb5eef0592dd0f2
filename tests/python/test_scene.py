"""Scenes: the package's part in them. The library's suites hold their physics."""

import copy
import gc
import os
import pickle
import signal
import threading
import weakref
from xml.etree import ElementTree

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

import bodies
import stokeslet
from stokeslet import ArgumentError, GeometryError, Scene

SPHERE = "sphere:radius=1"


def side_by_side(distance):
    """Rotne and Prager's speed of two unit spheres under unit forces."""
    return 1 / (6 * np.pi) + (1 + 2 / (3 * distance**2)) / (8 * np.pi * distance)


def pair(**options):
    scene = Scene(tolerance=1e-2, **options)
    assert [scene.add(SPHERE, (x, 0, 0)) for x in (0, 10)] == [0, 1]
    return scene


def test_velocities_follow_the_poses_and_loads_that_are_set():
    scene = pair()
    found = scene.velocities()
    np.testing.assert_allclose(found.velocities[:, 2], -side_by_side(10), rtol=1e-2)
    np.testing.assert_allclose(found.forces, scene.loads)
    assert found.converged
    assert found.error_estimate <= 1e-2
    scene.poses = scene.poses * [0.5, 1, 1, 1, 1, 1, 1]
    scene.loads = 2 * scene.loads
    np.testing.assert_allclose(scene.velocities().motions[:, 2], -2 * side_by_side(5), rtol=1e-2)
    assert scene.gap() == (pytest.approx(3, rel=0.05), (0, 1))
    scene.gradient = [[0, 0, 0], [1, 0, 0], [0, 0, 0]]
    assert scene.velocities().velocities[:, 1].sum() == pytest.approx(5, rel=1e-2)


def test_the_matrix_gives_the_velocities():
    scene = pair(viscosity=2)
    scene.loads = np.random.default_rng(1).normal(size=(2, 6))
    grand, found = scene.mobility(), scene.velocities()
    np.testing.assert_allclose(
        grand.matrix @ scene.loads.ravel(), found.motions.ravel(), atol=1e-2 * found.speed
    )
    assert grand.block(0, 1)[2, 2] == pytest.approx((side_by_side(10) - 1 / (6 * np.pi)) / 2, 1e-2)


def test_a_matrix_too_large_is_refused_before_it_is_made():
    scene = Scene()
    for index in range(300):
        scene.add(SPHERE, (5 * index, 0, 0))
    with pytest.raises(stokeslet.OutOfMemoryError, match="velocit"):
        scene.mobility(memory_limit=1e7)


def test_a_shape_is_stored_once(tmp_path):
    scene, mesh, path = Scene(), stokeslet.shape("box"), tmp_path / "body.stl"
    stokeslet.shape("box", x=2).write(path)
    arrays = (bodies.CORNERS, bodies.FACES)
    for body in (SPHERE, mesh, path, arrays, SPHERE, stokeslet.shape("box"), str(path), arrays):
        scene.add(body)
    stokeslet.shape("box", x=3, facets=200).write(path)
    scene.add(path)
    assert [scene.body(index).shape for index in range(len(scene))] == [0, 1, 2, 3] * 2 + [4]
    volumes = [shape.info.volume for shape in scene.shapes]
    assert volumes == pytest.approx([4 * np.pi / 3, 1, 2, mesh_volume(*arrays), 3])
    with pytest.raises(ArgumentError, match="another scene"):
        pair().add(scene.shapes[0])


def mesh_volume(corners, faces):
    return abs(np.linalg.det(np.asarray(corners)[np.asarray(faces)]).sum()) / 6


def test_a_table_with_a_wall_and_a_fixed_body(tmp_path):
    table = tmp_path / "pair.csv"
    table.write_text(f"file,z,fixed\n{SPHERE},2,1\n{SPHERE},8,\n")
    scene = Scene.read(table, surroundings=stokeslet.wall((0, 0, 1)), tolerance=1e-2, threads=1)
    assert [scene.body(index).fixed for index in (0, 1)] == [True, False]
    assert scene.gap().bodies == (0, None)
    found = scene.velocities()
    assert abs(found.motions[0]).max() < 1e-2 * found.speed
    assert found.forces[0, 2] > 0
    assert scene.body(scene.add(scene.shapes[0], (9, 0, 9))).shape == 0
    with pytest.raises(stokeslet.FileError, match="gone"):
        Scene.read(tmp_path / "gone.csv")


def test_a_tables_shapes_know_their_files(tmp_path):
    (tmp_path / "bead.xyzr").write_text("0 0 0 1\n")
    (tmp_path / "pair.csv").write_text(f"file,z\n{SPHERE},2\nbead.xyzr,8\n")
    shapes = Scene.read(tmp_path / "pair.csv").shapes
    assert [shape.path for shape in shapes] == [None, str(tmp_path / "bead.xyzr")]


def test_a_density_takes_the_place_of_the_default_force():
    scene = Scene(unit="um", viscosity=1e-3, fluid_density=1000, tolerance=1e-2)
    scene.add(SPHERE, density=2000)
    stokes = 2 * 1000 * 9.80665 * 1e-12 / 9e-3
    assert scene.velocities().velocities[0, 2] == pytest.approx(-stokes, rel=1e-2)


def test_slips_live_as_long_as_the_scene():
    scene, slip = Scene(tolerance=1e-2), stokeslet.squirmer(3)
    shape = scene.add_shape(SPHERE, slip=[slip, stokeslet.squirmer(1.5)])
    scene.add(shape, orientation=Rotation.from_euler("y", 90, degrees=True), force=(0, 0, 0))
    alive = weakref.ref(slip)
    del slip
    gc.collect()
    np.testing.assert_allclose(scene.velocities().velocities, [[3, 0, 0]], atol=3e-2)
    scene.set_slip(0, amplitudes=[0, -1], squirmer=(4.5, 0))
    np.testing.assert_allclose(scene.velocities().velocities, [[2, 0, 0]], atol=3e-2)
    with pytest.raises(ArgumentError, match="amplitudes"):
        scene.set_slip(0, amplitudes=[1])
    del scene
    gc.collect()
    assert alive() is None


def test_what_a_slip_raises_comes_through_and_the_scene_goes_on():
    faults = []

    def slip(points, normals):
        if faults:
            raise faults.pop()
        return stokeslet.squirmer(3)(points, normals)

    scene = Scene(tolerance=1e-2)
    scene.add(scene.add_shape(SPHERE, slip=slip), force=(0, 0, 0))
    faults.append(KeyError("mine"))
    with pytest.raises(KeyError, match="mine"):
        scene.velocities()
    assert scene.velocities().velocities[0, 2] == pytest.approx(2, rel=1e-2)


def test_joints():
    scene = pair()
    scene.add_motor(1, 0, (5, 0, 0), (1, 0, 0), rate=1)
    scene.set_rate(1, 3)
    assert scene.joint(0) is None
    assert (scene.joint(1).kind, scene.joint(1).parent, scene.joint(1).rate) == ("motor", 0, 3)
    np.testing.assert_allclose(scene.velocities().angular_velocities[:, 0], [-1.5, 1.5], rtol=1e-2)
    with pytest.raises(ArgumentError, match="loop"):
        scene.add_hinge(0, 1, (5, 0, 0), (0, 1, 0))

    # Each sphere takes the spring's torque, 8 pi times its rate.
    scene = pair()
    scene.loads = np.zeros((2, 6))
    scene.add_hinge(1, 0, (5, 0, 0), (1, 0, 0), stiffness=4 * np.pi, angle=0.5)
    scene.sediment(1)
    assert scene.joint(1).angle == pytest.approx(0.5 / np.e, rel=2e-2)


def test_a_path_resumes_from_its_checkpoint(tmp_path):
    def stop(time, poses):
        if time >= 20:
            raise InterruptedError

    files = {"checkpoint": tmp_path / "run.checkpoint", "series": tmp_path / "run.pvd"}
    with pytest.raises(InterruptedError):
        pair().sediment(30, interval=10, frame=stop, **files)
    scene = pair()
    path = scene.sediment(30, interval=10, **files)
    np.testing.assert_allclose(path.times, [0, 10, 20, 30])
    np.testing.assert_allclose(path.positions[:, 1, 2], -side_by_side(10) * path.times, rtol=1e-2)
    np.testing.assert_allclose(path.poses[-1], scene.poses)
    assert (scene.time, path.converged, path.orientations.shape) == (30, True, (4, 2, 4))
    listed = ElementTree.parse(files["series"]).iter("DataSet")
    assert {float(each.get("timestep")) for each in listed} == {0, 10, 20, 30}


def test_contact_is_a_warning():
    scene = Scene(tolerance=1e-2, surroundings=stokeslet.wall((0, 0, 1)))
    scene.add(SPHERE, (0, 0, 1.6))
    with pytest.warns(stokeslet.StokesletWarning, match="contact"):
        path = scene.sediment(40, contact_gap=0.5)
    assert path.positions[-1, 0, 2] == pytest.approx(1.5, abs=0.03)
    assert path.warnings == scene.warnings


def test_the_report_moves_the_scene_on():
    scene = pair()
    assert "Two spheres" in scene.report(5, "Two spheres").html
    assert scene.time == 5


def test_ctrl_c_stops_a_path_and_leaves_the_scene_usable():
    scene, handler = pair(), signal.getsignal(signal.SIGINT)
    timer = threading.Timer(0.2, os.kill, (os.getpid(), signal.SIGINT))
    with pytest.raises(KeyboardInterrupt):
        scene.sediment(1e7, interval=1, frame=lambda time, _: time or timer.start())
    timer.join()
    assert signal.getsignal(signal.SIGINT) is handler
    assert scene.velocities().converged


def test_progress_is_told():
    shares = []
    pair().sediment(10, progress=lambda stage, share: shares.append(share))
    assert shares
    assert all(0 <= share <= 1 for share in shares)


def test_a_scene_is_for_one_call_at_a_time():
    scene, refusals = pair(), []

    def intrude():
        try:
            scene.add(SPHERE, (20, 0, 0))
        except RuntimeError as error:
            refusals.append(str(error))

    def from_another_thread(time, poses):
        thread = threading.Thread(target=intrude)
        thread.start()
        thread.join()

    path = scene.sediment(1, frame=from_another_thread)
    assert len(refusals) == len(path.times)
    with pytest.raises(RuntimeError, match="in use"):
        scene.sediment(1, frame=lambda time, poses: scene.velocities())
    assert len(scene) == 2


@pytest.mark.parametrize(
    ("mistake", "error", "words"),
    [
        (lambda scene: setattr(scene, "poses", np.ones((1, 7))), ArgumentError, r"\(2, 7\)"),
        (lambda scene: setattr(scene, "loads", np.ones((2, 3))), ArgumentError, r"\(2, 6\)"),
        (lambda scene: scene.poses.fill(0), ValueError, "read-only"),
        (lambda scene: setattr(scene, "gradient", np.eye(3)), ArgumentError, "trace"),
        (lambda scene: scene.body(2), ArgumentError, "2"),
        (lambda scene: scene.body(-1), ArgumentError, "from 0"),
        (lambda scene: scene.add(SPHERE, (0, 0)), ArgumentError, "position"),
        (lambda scene: scene.add(SPHERE, mass=1), TypeError, "mass"),
        (lambda scene: scene.add_shape(SPHERE, slip=3), TypeError, "slip"),
        (lambda scene: scene.set_rate(1, 1), ArgumentError, "motor"),
        (lambda scene: scene.sediment(1, thermal_energy=1), ArgumentError, "Brownian"),
        (lambda scene: scene.sediment(1, step=1), TypeError, "step"),
        (lambda scene: Scene(tolerence=1e-2), TypeError, "tolerence"),
        (pickle.dumps, TypeError, "pickled"),
        (copy.copy, TypeError, "copied"),
    ],
)
def test_a_mistake_is_named_and_changes_nothing(mistake, error, words):
    scene = pair()
    with pytest.raises(error, match=words):
        mistake(scene)
    np.testing.assert_array_equal(scene.poses, pair().poses)
    assert scene.time == 0


def test_overlap_is_refused():
    scene = pair()
    scene.add(SPHERE, (1, 0, 0))
    with pytest.raises(GeometryError, match="overlap"):
        scene.velocities()


def test_once_solves_a_pair_together_to_the_same_motion():
    found = []
    for once in (False, True):
        scene = stokeslet.Scene(tolerance=1e-2, once=once)
        for x in (0, 2.7):
            scene.add("disk:", (x, 0, 0))
        found.append(scene.velocities())
    assert found[0].unknowns != found[1].unknowns
    assert abs(found[0].motions - found[1].motions).max() < 1e-2 * found[0].speed
