"""A host of the library with no NumPy, so that its only BLAS is the one that a test gives it."""

import ctypes
import os
from pathlib import Path

PROGRESS = ctypes.CFUNCTYPE(ctypes.c_int, ctypes.c_void_p, ctypes.c_char_p, ctypes.c_double)


class Control(ctypes.Structure):
    _fields_ = (
        *((name, ctypes.c_size_t) for name in ("size", "threads", "memory_limit")),
        ("time_limit", ctypes.c_double),
        ("progress", PROGRESS),
        ("user", ctypes.c_void_p),
    )


def solve(name, threads=2, watch=lambda: None):
    """Solves NAME.txt into NAME.out, and calls watch as the Cholesky factorization begins."""
    library = ctypes.CDLL(os.environ["STOKESLET_LIBRARY"])
    library.stokeslet_error_message.restype = ctypes.c_char_p

    stages = set()

    def report(user, stage, fraction):
        if stage == b"factorizing" and stage not in stages:
            watch()
        stages.add(stage)
        return 0

    control = ctypes.byref(Control(ctypes.sizeof(Control), threads, progress=PROGRESS(report)))
    mesh, body = ctypes.c_void_p(), ctypes.c_void_p()
    if (
        library.stokeslet_mesh_read(f"{name}.txt".encode(), control, ctypes.byref(mesh))
        or library.stokeslet_mobility_compute(mesh, None, control, ctypes.byref(body))
        or library.stokeslet_mobility_write(body, f"{name}.out".encode())
    ):
        raise RuntimeError(library.stokeslet_error_message())


def solve_both(**keywords):
    solve("definite", **keywords)
    solve("indefinite", **keywords)


def has_lapack_module():
    return "stokeslet-lapack" in Path("/proc/self/maps").read_text()
