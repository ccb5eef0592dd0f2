"""The tree solver against the paper's equations on a lattice, where FFTs give the exact product."""

import numpy as np
from scipy.signal import fftconvolve
from scipy.sparse.linalg import LinearOperator, cg

import stokeslet


def test_a_tilting_disk_of_many_points_matches_an_fft_solution():
    half = 85
    spacing = 1.16 / half

    def lattice(reach):
        row, column = np.mgrid[-reach : reach + 1, -reach : reach + 1]
        return spacing * (column + row / 2), spacing * row * 3**0.5 / 2

    x, y = lattice(half)
    inside = x * x + y * y <= 1
    # Across a plane of stokeslets only 1 / (8 pi r) acts; the self term is that at r = 3 a / 4.
    kernel = 1 / (8 * np.pi * np.maximum(np.hypot(*lattice(2 * half)), 0.75 * 0.25 * spacing))

    def velocities(forces):
        grid = np.zeros_like(x)
        grid[inside] = forces
        return fftconvolve(grid, kernel, "valid")[inside]

    tilt = y[inside]
    forces, failed = cg(LinearOperator((len(tilt),) * 2, velocities), tilt, rtol=1e-7)
    assert not failed
    found = stokeslet.mobility(np.c_[x[inside], tilt, 0 * tilt], solver="tree")
    assert abs(found.resistance[3, 3] / (tilt @ forces) - 1) < 2e-5
