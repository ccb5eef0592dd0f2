"""Exact and smoothed bodies."""

import pickle

import numpy as np
import pytest

import stokeslet

SPHERE = np.diag([1 / (6 * np.pi)] * 3 + [1 / (8 * np.pi)] * 3)


def test_an_exact_body_stands_for_a_file():
    ball = stokeslet.mobility("sphere:radius=1", tolerance=1e-7)
    assert ball.matrix == pytest.approx(SPHERE, abs=4e-9)
    assert ball.mesh.curved
    assert ball.interior_flow((0, 0, 1)) < 1e-4
    assert not stokeslet.shape("sphere").curved


@pytest.mark.parametrize(
    "make",
    [
        lambda: stokeslet.mesh("ellipsoid:x=3,y=2,z=1"),
        lambda: stokeslet.mesh("ellipsoid:x=3,y=2,z=1").smooth().normalize(),
        lambda: stokeslet.shape("ellipsoid", facets=80).smooth(1.2).normalize(),
    ],
)
def test_a_pickle_keeps_the_true_surface(make):
    mesh = make()
    copy = pickle.loads(pickle.dumps(mesh))
    assert copy.curved
    first, second = (stokeslet.mobility(each, tolerance=1e-2).info for each in (mesh, copy))
    assert second.volume == pytest.approx(first.volume, 1e-9)
    assert second.matrix == pytest.approx(first.matrix, abs=1e-4 * first.matrix.max())


def test_a_checkpoint_tells_true_surfaces_from_facets(tmp_path, monkeypatch, solved):
    monkeypatch.chdir(tmp_path)
    facets = stokeslet.shape("sphere", facets=80)
    facets.write("sphere:radius=3", "obj")
    bodies = ["sphere:radius=1", "sphere:radius=2", "sphere:radius=3", facets, facets.smooth()]

    def volumes(**options):
        table = stokeslet.batch(bodies, checkpoint="done.jsonl", tolerance=1e-2, **options)
        return [row.mobility.info.volume * 3 / (4 * np.pi) for row in table]

    smooth = bodies[-1].info.volume * 3 / (4 * np.pi)
    assert volumes() == volumes() == pytest.approx([1, 8, 1, 1, smooth])
    assert (len(solved), smooth > 1.05) == (5, True)
    assert volumes(smooth=True) == pytest.approx([1, 8, smooth, smooth, smooth])


def test_refusals():
    with pytest.raises(stokeslet.ArgumentError, match="needs smooth"):
        stokeslet.mobility("sphere:radius=1", crease_angle=0.5)
    with pytest.raises(stokeslet.ArgumentError, match="radians"):
        stokeslet.shape("sphere").smooth(40)
