"""Runs the command on a body, and keeps references to hold its results against."""

import hashlib
import json
import subprocess
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
import scipy.linalg

from surfaces import Array

TOLERANCE_MISSED = 3  # the command's exit status for a result with a larger estimate


class Result(NamedTuple):
    mobility: Array  # about the file's origin
    estimate: float
    tolerance: float
    elements: int = 0
    seconds: float = 0
    processor_seconds: float = 0
    megabytes: float = 0

    def errors(self, true: Array) -> Array:
        """The eigenvalues of the relative error, ascending; positive where M is too large."""
        return np.asarray(scipy.linalg.eigvalsh(self.mobility - true, true), float)

    def error(self, true: Array) -> float:
        return float(abs(self.errors(true)).max())


def solve(
    program: str, body: str, tolerance: float, threads: int | None = None, pose: Sequence[str] = ()
) -> Result:
    words = [program, "mobility", body, "--json", "--quiet", "--origin=file", f"--tol={tolerance}"]
    words += [*pose, f"--threads={threads}"] if threads else pose
    # A child's peak memory starts at its parent's, so GNU time, which is small, forks it.
    with tempfile.NamedTemporaryFile("r") as usage:
        timed = ["/usr/bin/time", "--quiet", "-f", "%U %S %M", "-o", usage.name, *words]
        start = time.perf_counter()
        done = subprocess.run(timed, capture_output=True, text=True, check=False)
        seconds = time.perf_counter() - start
        if done.returncode not in (0, TOLERANCE_MISSED):
            raise RuntimeError(f"exit status {done.returncode}: {done.stderr.strip()}")
        user, system, kilobytes = map(float, usage.read().split())
    fields = json.loads(done.stdout)
    found = np.array(fields["mobility"]), fields["error_estimate"], tolerance, fields["points"]
    return Result(*found, seconds, user + system, kilobytes / 1000)


def reference(
    program: str,
    body: str,
    tolerance: float,
    cache: Path,
    threads: int | None = None,
    pose: Sequence[str] = (),
) -> Result:
    """A solve to that tolerance or a tighter one, kept under the hash of the body and its pose."""
    content = Path(body).read_bytes() if Path(body).exists() else body.encode()
    path = cache / f"{hashlib.sha256(content + ' '.join(pose).encode()).hexdigest()[:16]}.json"
    if path.exists():
        kept = json.loads(path.read_text())
        if kept["tolerance"] <= tolerance:
            return Result(np.array(kept["mobility"]), kept["estimate"], kept["tolerance"])
    made = solve(program, body, tolerance, threads, pose)
    fields = made._asdict() | {"mobility": made.mobility.tolist(), "body": body, "by": program}
    with tempfile.NamedTemporaryFile("w", dir=cache, delete=False) as draft:
        json.dump(fields, draft)
    Path(draft.name).replace(path)
    return made
