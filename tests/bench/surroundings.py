"""Times tensors beside a plane and in a tank, against the same body's in endless fluid.

usage: surroundings.py COMMAND
"""

import sys
import tempfile
from pathlib import Path

from bodies import Body, grain
from solving import solve
from surfaces import box

SPHERE, JAR = "sphere:radius=1", "--tank=cylinder:radius=5,height=12"
CUBE, GRAIN = Body("cube", "", lambda: box(1, 1, 1)), Body("grain", "", lambda: grain(10_000))
WALL = "--wall=0,0,1"

CASES: dict[str, tuple[Body | str, str]] = {
    "sphere, gap 20%": (SPHERE, f"{WALL} --position=0,0,1.2"),
    "sphere, gap 1%": (SPHERE, f"{WALL} --position=0,0,1.01"),
    "sphere under a free surface, gap 1%": (SPHERE, "--free-surface=0,0,1 --position=0,0,1.01"),
    "grain above a wall": (GRAIN, f"{WALL} --position=0,0,2"),
    "grain in a jar": (GRAIN, JAR),
    "cube's face, gap 5%": (CUBE, f"{WALL} --position=0,0,0.5433"),
    "sphere in a tube of twice its radius": (SPHERE, "--tank=cylinder:radius=2,height=12"),
    "sphere on a jar's floor, gap 5%": (SPHERE, f"{JAR} --position=0,0,-4.95"),
    "sphere on a jar's floor, gap 1%": (SPHERE, f"{JAR} --position=0,0,-4.99"),
}


def main(command: str) -> None:
    with tempfile.TemporaryDirectory() as folder:
        unit = min(solve(command, GRAIN.argument(Path(folder)), 1e-3).seconds for _ in range(3))
        print(f"{'grain in endless fluid':40}{unit:7.2f} s")
        for name, (body, pose) in CASES.items():
            argument = body.argument(Path(folder)) if isinstance(body, Body) else body
            run = solve(command, argument, 1e-3, pose=pose.split())
            print(
                f"{name:40}{run.seconds:7.2f} s{run.seconds / unit:7.1f} x{run.megabytes:6.0f} MB"
                f"  estimate {run.estimate:.1e}",
                flush=True,
            )


if __name__ == "__main__":
    main(sys.argv[1])
