"""Small bodies and tensors whose answers are known."""

import numpy as np

BALL = np.diag([1 / (6 * np.pi)] * 3 + [1 / (8 * np.pi)] * 3)

# A tetrahedron of volume 1.
CORNERS = np.array([[0, 0, 0], [1, 0, 0], [0, 2, 0], [0, 0, 3]])
FACES = np.array([[0, 2, 1], [0, 1, 3], [1, 2, 3], [2, 0, 3]])


def propeller():
    """A tensor about its center of mobility, whose orbits are closed."""
    coupling = np.diag([0.01, -0.004, -0.007])
    return np.block(
        [[np.diag([0.05, 0.06, 0.07]), coupling], [coupling, np.diag([0.04, 0.05, 0.07])]]
    )


def sphere_points(count, radius=1.0):
    index = np.arange(count) + 0.5
    height, angle = 1 - 2 * index / count, np.pi * (1 + 5**0.5) * index
    ring = np.sqrt(1 - height**2)
    return radius * np.column_stack([ring * np.cos(angle), ring * np.sin(angle), height])


def write_spheres(folder, number, count=60):
    """Point lists on spheres of radius 1, 2 and so on."""
    files = [folder / f"sphere{index}.xyz" for index in range(number)]
    for radius, file in enumerate(files, 1):
        np.savetxt(file, sphere_points(count, radius))
    return files
