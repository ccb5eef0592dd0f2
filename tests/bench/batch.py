"""Grains a second: stokeslet.batch against stokeslet.mobility on one file at a time."""

import argparse
import tempfile
import time
from pathlib import Path

import numpy as np
import trimesh

import stokeslet


def write_grain(path, seed, subdivisions):
    """A stretched sphere with seeded lumps."""
    random = np.random.default_rng(seed)
    sphere = trimesh.creation.icosphere(subdivisions)
    waves = np.sin(sphere.vertices @ random.normal(0, 2.5, (3, 12)) + random.uniform(0, 7, 12))
    lumpy = sphere.vertices * np.exp(0.05 * waves.sum(axis=1, keepdims=True))
    stokeslet.mesh(lumpy * random.uniform(0.6, 1.4, 3), sphere.faces).write(path)
    return path


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--grains", type=int, default=200)
    parser.add_argument("--subdivisions", type=int, default=3, help="20 * 4^n facets a grain")
    parser.add_argument("--tolerance", type=float, default=1e-3)
    given = parser.parse_args()
    options = {"tolerance": given.tolerance, "progress": False}
    with tempfile.TemporaryDirectory() as folder:
        files = [
            write_grain(Path(folder, f"grain{seed}.stl"), seed, given.subdivisions)
            for seed in range(given.grains)
        ]
        start = time.perf_counter()
        singly = [stokeslet.mobility(file, **options).matrix for file in files]
        middle = time.perf_counter()
        table = stokeslet.batch(files, checkpoint=Path(folder, "done.jsonl"), **options)
        end = time.perf_counter()
    apart = abs(np.linalg.eigvals(np.linalg.solve(singly, table.matrices)) - 1).max()
    print(f"{given.grains} grains of {20 * 4**given.subdivisions} facets, to {given.tolerance:g}")
    print(f"one at a time, all threads each: {given.grains / (middle - start):7.2f} grains/s")
    print(f"batch, with a checkpoint:        {given.grains / (end - middle):7.2f} grains/s")
    print(f"ratio {(middle - start) / (end - middle):.2f}; the tensors differ by {apart:.1e}")


if __name__ == "__main__":
    main()
