"""Builds the library and the command with make, and puts them and OpenBLAS in the wheel."""

import os
import shlex
import shutil
import subprocess
import sysconfig
import tempfile
from importlib.metadata import distribution
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

SONAME = "libstokeslet.so.1"
MAKE_STATE = ("MAKEFLAGS", "GNUMAKEFLAGS", "MFLAGS", "MAKEOVERRIDES", "MAKELEVEL")


def copy_openblas(native: Path) -> None:
    for file in distribution("scipy-openblas32").files or []:
        if ".so" in file.suffixes:
            shutil.copy(file.locate(), native / "lib")
        elif file.name == "LICENSE.txt":
            shutil.copy(file.locate(), native / "lib" / "LICENSE-OpenBLAS.txt")


def build_native(root: str, build: Path, native: Path) -> None:
    (native / "lib").mkdir(parents=True)
    (native / "bin").mkdir()
    copy_openblas(native)
    folder = shlex.quote(str(native / "lib"))
    settings = {
        "BUILD": build,
        "CFLAGS": os.environ.get("CFLAGS", "-O3"),
        "CPPFLAGS": r"-D'STOKESLET_LAPACK_NAME(name)=scipy_##name##_'",
        "LAPACK_LIBS": f"-L{folder} -lscipy_openblas -Wl,-rpath,'$$ORIGIN'",
        "LDFLAGS": f"{os.environ.get('LDFLAGS', '')} -Wl,-rpath-link,{folder}",
    }
    # A make that runs pip must not hand its own variables to this build.
    environment = {key: value for key, value in os.environ.items() if key not in MAKE_STATE}
    command = build / "bin" / "stokeslet"
    jobs = f"--jobs={len(os.sched_getaffinity(0))}"
    arguments = [f"{name}={value}" for name, value in settings.items()]
    subprocess.run(
        ["make", "--silent", jobs, *arguments, command], cwd=root, env=environment, check=True
    )
    for file in (build / "lib" / SONAME, *build.glob("lib/stokeslet-lapack-*.so")):
        shutil.copy(file, native / "lib")
    shutil.copy(command, native / "bin")


class NativeHook(BuildHookInterface[Any]):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        self.scratch = tempfile.TemporaryDirectory(prefix="stokeslet-")
        scratch = Path(self.scratch.name)
        if version == "editable":
            native = Path(self.root, "src/python/stokeslet/native")
            shutil.rmtree(native, ignore_errors=True)
        else:
            native = scratch / "native"
            build_data["force_include"][str(native)] = "stokeslet/native"
        build_native(self.root, scratch / "build", native)
        platform = sysconfig.get_platform().replace("-", "_").replace(".", "_")
        build_data.update(pure_python=False, tag=f"py3-none-{platform}")

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self.scratch.cleanup()
