"""The four ways to install, each in a clean environment outside the checkout.

`make test-packaging` builds the wheel and the sdist into $DIST first. GRAIN may name the STL file
for the README's example.
"""

import os
import re
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest
import trimesh

ROOT = Path(__file__).parents[2]
DIST = Path(os.environ.get("DIST", ROOT / "dist"))
VERSION = (ROOT / "VERSION").read_text().strip()

CHECK = """
import sys, numpy, stokeslet
assert stokeslet.library_path().startswith(sys.prefix)
maps = set()
body = stokeslet.mobility(
    "grain.stl", method="rpy", points=200, solver="dense", threads=1,
    progress=lambda *report: maps.update(open("/proc/self/maps")),
)
assert any("native/lib/libscipy_openblas" in line for line in maps)
assert all(sys.prefix in line for line in maps if "blas" in line or "lapack" in line)
assert numpy.linalg.eigvalsh(body.matrix).min() > 0
assert body.trajectory().positions[-1, 2] < 0
"""


def wheel():
    (file,) = DIST.glob(f"stokeslet-{VERSION}-*.whl")
    return file


def repository(folder):
    """A git URL of the working tree as it is, committed or not."""
    git = ["git", f"--git-dir={folder}", f"--work-tree={ROOT}"]
    author = ["-c", "user.name=test", "-c", "user.email=test@localhost"]
    subprocess.run(["git", "init", "--quiet", "--bare", folder], check=True)
    subprocess.run([*git, "add", "--all"], cwd=ROOT, check=True)
    subprocess.run([*git, *author, "commit", "--quiet", "--message=Snapshot"], check=True)
    return f"git+{folder.as_uri()}"


@pytest.mark.parametrize("way", ["wheel", "sdist", "checkout", "git"])
def test_install(way, tmp_path):
    source = {
        "wheel": wheel,
        "sdist": lambda: DIST / f"stokeslet-{VERSION}.tar.gz",
        "checkout": lambda: ROOT,
        "git": lambda: repository(tmp_path / "stokeslet.git"),
    }[way]()
    hidden = ("PYTHONPATH", "STOKESLET_LIBRARY", "LD_LIBRARY_PATH")
    environment = {name: value for name, value in os.environ.items() if name not in hidden}
    # The wheel gets no compiler. The rest need not be optimized three more times.
    environment |= {"CC": "false"} if way == "wheel" else {"CFLAGS": "-Og", "PKG_CONFIG": "false"}
    programs = tmp_path / "a clean venv/bin"

    def run(*command):
        return subprocess.check_output(command, cwd=tmp_path, env=environment, text=True)

    run(sys.executable, "-m", "venv", "--without-pip", programs.parent)
    pip = [sys.executable, "-m", "pip", "--python", programs / "python"]
    run(*pip, "install", "--no-compile", "--no-cache-dir", source)
    if "GRAIN" in os.environ:
        shutil.copy(os.environ["GRAIN"], tmp_path / "grain.stl")
    else:
        corners = [[0, 0, 0], [1, 0, 0], [0, 2, 0], [0, 0, 3]]
        faces = [[0, 2, 1], [0, 1, 3], [1, 2, 3], [2, 0, 3]]
        trimesh.Trimesh(corners, faces).export(tmp_path / "grain.stl")

    run(programs / "python", "-c", CHECK)
    assert VERSION in run(programs / "stokeslet", "--version")
    assert '"triangles"' in run(programs / "stokeslet", "info", "grain.stl", "--json")
    readme = "".join(file.read_text() for file in ROOT.glob("README.md"))
    for example in re.findall(r"^```python\n(.*?)^```", readme, re.DOTALL | re.MULTILINE)[:1]:
        run(programs / "python", "-c", example)


def test_the_wheel_is_portable_and_typed():
    assert re.search("-py3-none-(many|musl)linux", wheel().name)
    with zipfile.ZipFile(wheel()) as archive:
        names = archive.namelist()
    assert {"stokeslet/py.typed", "stokeslet/native/lib/LICENSE-OpenBLAS.txt"} <= set(names)
    assert [name for name in names if name.startswith("stokeslet.libs/lib")] == []
