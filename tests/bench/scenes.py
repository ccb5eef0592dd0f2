"""Times scenes against one grain: small ones, and clouds as they grow.

usage: scenes.py [MOST_BODIES]
"""

import resource
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np

import stokeslet
from bodies import Body, grain

EGG = "ellipsoid:x=1,y=0.5,z=0.5"


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def cloud(shape: stokeslet.Mesh, count: int, spacing: float) -> stokeslet.Scene:
    """On a shaken cubic lattice with that many radii between its points, at random orientations."""
    random, side = np.random.default_rng(1), int(np.ceil(count ** (1 / 3) - 1e-9))
    places = np.mgrid[:side, :side, :side].reshape(3, -1).T[:count] * spacing
    scene, play = stokeslet.Scene(), (spacing - 2) / 3
    for place in places + random.uniform(-play, play, (count, 3)):
        scene.add(shape, place * shape.info.radius, random.normal(size=4))
    return scene


def pair(shape: str, distance: float) -> stokeslet.Scene:
    scene = stokeslet.Scene()
    scene.add(shape, (0, 0, 0), (0.83, 0, 0.56, 0))
    scene.add(shape, (distance, 0, 0), (0.83, 0.1, -0.56, 0))
    return scene


def show_growth(name: str, shape: stokeslet.Mesh, most: int, unit: float) -> None:
    for count in (n for n in (100, 1000, 10_000, 100_000) if n <= most):
        scene = cloud(shape, count, 8)
        first, again = seconds(scene.velocities), seconds(scene.velocities)
        megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
        print(
            f"{count:7} {name:8} first {first / unit:6.2f} x, again {again / unit:6.3f} x,"
            f" {1e6 * again / count:5.0f} us a body, {megabytes:5.0f} MB at the most so far",
            flush=True,
        )


def main(most: int) -> None:
    with tempfile.TemporaryDirectory() as folder:
        scanned = stokeslet.mesh(Body("grain", "", lambda: grain(10_000)).argument(Path(folder)))
    unit = min(seconds(lambda: stokeslet.mobility(scanned)) for _ in range(3))
    print(f"one grain in endless fluid: {unit:.2f} s, which is 1 x")
    small: dict[str, Callable[[], object]] = {
        "matrix of two spheres, gap 1%": pair("sphere:", 2.01).mobility,
        "matrix of two spheroids": pair(EGG, 2).mobility,
        "velocities of 30 spheroids": cloud(stokeslet.mesh(EGG), 30, 3).velocities,
        "velocities of 1,000 spheres, 21% by volume": cloud(
            stokeslet.mesh("sphere:"), 1000, 2.7
        ).velocities,
        "path of two spheroids": lambda: pair(EGG, 3.2).sediment(400),
    }
    show_growth("spheres", stokeslet.mesh("sphere:"), most, unit)
    show_growth("grains", scanned, most, unit)
    for name, work in small.items():
        print(f"{name:45}{seconds(work) / unit:7.2f} x", flush=True)


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 10_000)
