"""What a checkpoint spares a later batch, and what it must not."""

import json
import os
from pathlib import Path

import pytest
from numpy.testing import assert_array_equal

import stokeslet
from bodies import CORNERS, FACES, sphere_points

pytestmark = pytest.mark.filterwarnings("ignore::stokeslet.StokesletWarning")

RELEASE = Path(__file__).parent / "release_1.0"


@pytest.fixture
def rerun(tmp_path, solved):
    """Runs a batch on one checkpoint, and gives its table and the names that it solved."""

    def run(files, **options):
        solved.clear()
        table = stokeslet.batch(files, checkpoint=tmp_path / "done.jsonl", **options)
        return table, sorted(name for name, _ in solved)

    return run


@pytest.fixture
def grain(tmp_path):
    stokeslet.mesh(CORNERS, FACES).write(tmp_path / "grain.stl")
    return tmp_path / "grain.stl"


def test_resources_do_not_redo_finished_work(rerun, grain, tmp_path):
    (tmp_path / "damaged.stl").write_text("solid x\nfacet normal 0 0")
    files = [grain, tmp_path / "damaged.stl"]
    first, _ = rerun(files, tolerance=1e-2, memory_limit=1e9, time_limit=1e3)
    for limits in ({}, {"memory_limit": 2e9}, {"memory_limit": 1e3, "time_limit": 1e4}):
        table, redone = rerun(files, tolerance=1e-2, **limits)
        assert redone == []
        assert_array_equal(table.matrices, first.matrices)


def test_what_lacked_time_is_redone_with_more(rerun, grain):
    def run(**limits):
        table, redone = rerun([grain], tolerance=3e-3, **limits)
        return table[0].status, len(redone)

    assert run(time_limit=2e-9, memory_limit=1e9) == ("inexact", 1)
    assert run(time_limit=2e-9, memory_limit=2e9) == ("inexact", 0)
    assert run(time_limit=1e-9) == ("inexact", 0)
    assert run(time_limit=3e-9) == ("inexact", 1)
    assert run() == ("ok", 1)
    assert run(time_limit=1e-9) == ("ok", 0)


def test_what_lacked_memory_is_redone_with_more(rerun, grain):
    def run(**limits):
        table, redone = rerun([grain], tolerance=3e-3, **limits)
        return table[0].status, len(redone)

    assert run(memory_limit=1e4) == ("failed", 1)
    assert run(memory_limit=2e6, time_limit=1e3) == ("inexact", 1)
    assert run(memory_limit=2e6) == ("inexact", 0)
    assert run(memory_limit=1e9) == ("ok", 1)
    assert run(memory_limit=1e4) == ("ok", 0)


def test_meshes_are_known_by_their_content(rerun):
    small, large = (stokeslet.mesh(sphere_points(40, radius)) for radius in (1, 2))
    first, _ = rerun([small])
    table, redone = rerun([large, stokeslet.mesh(small.vertices)])
    assert ([row.file for row in table], len(redone)) == (["mesh 0", "mesh 1"], 1)
    assert_array_equal(table.matrices, [stokeslet.mobility(large).matrix, first.matrices[0]])


def test_columns_and_radii_decide_a_tensor(rerun, grain, tmp_path):
    files = [tmp_path / "pair.txt"]
    files[0].write_text("0 0 0 1\n3 0 0 1\n0 3 0 1\n0 0 4 1\n")
    runs = [
        {},
        {"columns": "x,y,z,r"},
        {"columns": "x,y,z,diameter"},
        {"columns": "x,y,z,r", "beta": 0.25},
    ]
    for redone in (["pair.txt"], []):
        for options in runs:
            table, names = rerun(files, method="rpy", **options)
            assert names == redone
            expected = stokeslet.mobility(files[0], method="rpy", **options)
            assert_array_equal(table.matrices[0], expected.matrix)
    assert rerun(files, method="rpy", columns=list("xyzr"), ignore_radii=True)[1] == []


@pytest.fixture
def old_files(tmp_path):
    """The files and the checkpoint of two batches by release 1.0, moved to this folder. Both had
    tolerance=1e-2 and memory_limit=1e9, and the second, of two files, had radius=0.2."""
    for name, text in json.loads((RELEASE / "files.json").read_text()).items():
        (tmp_path / name).write_text(text)
        os.utime(tmp_path / name, ns=(0, 10**18))
    files = sorted(tmp_path.iterdir())
    lines = (RELEASE / "checkpoint.jsonl").read_text()
    (tmp_path / "done.jsonl").write_text(lines.replace("/FOLDER", str(tmp_path)))
    return files


def test_a_checkpoint_of_release_1_0_is_used_but_for_what_it_misread(rerun, old_files, tmp_path):
    entries = map(json.loads, (tmp_path / "done.jsonl").read_text().splitlines()[1:])
    saved = next(entry for entry in entries if "grain.off" in entry["key"])
    table, redone = rerun(old_files, tolerance=1e-2, memory_limit=2e9)
    misread = ["atoms.xyz", "beads.csv", "beads.xyzr", "negative.csv", "one.csv", "voxels.off"]
    assert redone == misread
    rows = {Path(row.file).name: row for row in table}
    assert (
        rows["grain.off"].mobility.matrix.tolist() == saved["outcome"]["mobility"]["info"]["matrix"]
    )
    assert [Path(row.file).name for row in table.failed] == ["damaged.stl", "negative.csv"]
    assert rows["one.csv"].mobility.transport().translational_radius == pytest.approx(2, rel=1e-2)
    assert rows["voxels.off"].mobility.info.volume == pytest.approx(7)
    assert rerun(old_files, tolerance=1e-2)[1] == []


def test_a_checkpoint_of_release_1_0_is_right_where_radii_are_ignored(rerun, old_files):
    files = [file for file in old_files if file.name in ("atoms.xyz", "beads.csv")]
    assert rerun(files, tolerance=1e-2, radius=0.2)[1] == ["atoms.xyz"]
