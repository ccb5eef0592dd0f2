"""Runs the built command, and holds the bodies whose answers are known."""

import io
import json
import os
import shlex
import subprocess
from pathlib import Path

import numpy as np

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = os.environ.get("STOKESLET", str(ROOT / "build/bin/stokeslet"))

# A sanitizer's finding must not pass for a refusal, whose exit status is 1 too.
for name in ("ASAN_OPTIONS", "UBSAN_OPTIONS"):
    os.environ[name] = os.environ.get(name, "") + ":exitcode=99"

SPHERE = np.diag([1 / (6 * np.pi)] * 3 + [1 / (8 * np.pi)] * 3)
COUPLING = np.diag([0.02, -0.5, 0.45])
CHIRAL = np.block([[np.diag([3, 3.5, 4.5]), COUPLING], [COUPLING, np.diag([6, 2, 2.5])]])

# A sphere of radius 2 micrometers in water.
RADIUS, VISCOSITY, GRAVITY = 2e-6, 1e-3, 9.80665
VOLUME = 4 / 3 * np.pi * RADIUS**3
SLIDE, TURN = 1 / (6 * np.pi * VISCOSITY * RADIUS), 1 / (8 * np.pi * VISCOSITY * RADIUS**3)
SPHERE_IN_SI = f"""# stokeslet tensor format: 1
# origin: 0 0 0
# viscosity: {VISCOSITY}
# unit: 1e-6
# volume: {VOLUME}
# radius: {RADIUS}
# centroid: 0 0 0
""" + "".join(" ".join(map(str, row)) + "\n" for row in np.diag([SLIDE] * 3 + [TURN] * 3))


def run(line, *more, status=0, **keywords):
    keywords = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "input": b"", **keywords}
    done = subprocess.run([PROGRAM, *shlex.split(line), *more], **keywords)
    done.out = (done.stdout or b"").decode(errors="surrogateescape")
    done.err = done.stderr.decode()
    assert done.returncode == status, done.err
    return done


def refuse_constant(word):
    raise ValueError(f"{word} is not JSON")


def ask(line, *more, **keywords):
    return json.loads(run(line, *more, "--json", **keywords).out, parse_constant=refuse_constant)


def table(line, *more):
    return np.genfromtxt(io.StringIO(run(line, *more).out), delimiter=",", names=True, ndmin=1)


def columns(rows, names):
    return np.stack([rows[name] for name in names.split()], axis=-1)


def about(matrix, offset):
    move = np.eye(6)
    move[:3, 3:] = np.cross(offset, np.eye(3))
    return move @ matrix @ move.T


def error(matrix, exact):
    return abs(np.linalg.eigvals(np.linalg.solve(exact, matrix)) - 1).max()
