"""Installs the build, and uses it as a program outside the tree would."""

import io
import json
import os
import re
import shlex
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest

ROOT = Path(__file__).resolve().parents[2]
BUILD = os.environ.get("BUILD", "build")
CC, CXX = os.environ.get("CC", "cc"), os.environ.get("CXX", "c++")
CFLAGS = shlex.split(os.environ.get("CFLAGS", ""))
VERSION = (ROOT / "VERSION").read_text().strip()
SLIDE = 1 / (6 * np.pi)

# What an enclosing make hands down: its options and depth, and the folders of a real installation.
MAKE_STATE = {"MAKEFLAGS", "GNUMAKEFLAGS", "MFLAGS", "MAKEOVERRIDES", "MAKELEVEL"}
FOLDERS = {"DESTDIR", "PREFIX", "BINDIR", "LIBDIR", "INCLUDEDIR", "MANDIR"}


def call(*words, cwd=None, **environment):
    kept = {name: os.environ[name] for name in os.environ.keys() - MAKE_STATE - FOLDERS}
    done = subprocess.run(words, cwd=cwd, env=kept | environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def make(*words):
    return call("make", "-s", f"BUILD={BUILD}", *words, cwd=ROOT)


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    folder = tmp_path_factory.mktemp("installed") / "my prefix"
    make("install", f"PREFIX={folder}")
    return folder


@pytest.fixture(scope="module")
def sphere(prefix):
    path = prefix.parent / "grain.stl"
    call(prefix / "bin/stokeslet", "shape", "sphere", "facets=500", "-o", path)
    return path


def build(prefix, source, program, static=False):
    words = ["pkg-config", "--cflags", "--libs", "stokeslet"] + ["--static"] * static
    flags = shlex.split(call(*words, PKG_CONFIG_PATH=f"{prefix}/lib/pkgconfig"))
    compiler = shlex.split(CXX if source.suffix == ".cpp" else CC)
    linking = "-static" if static else f"-Wl,-rpath,{prefix}/lib"
    strict = ["-Wall", "-Wextra", "-Wpedantic", "-Werror", "-pthread"]
    call(*compiler, *CFLAGS, *strict, source, linking, *flags, "-o", program)
    return program


def check_example(program, sphere):
    rows = np.loadtxt(io.StringIO(call(program, sphere)))
    if program.name == "shortest":
        np.testing.assert_allclose(rows, np.diag([SLIDE] * 3 + [0.75 * SLIDE] * 3), atol=2e-4)
    elif program.name == "owned":
        np.testing.assert_allclose(rows[-1], [100, 0, 0, -100 * SLIDE], atol=0.02)
    elif program.name == "time_loop":
        # The offsets' sum and difference relax at the mobilities of Rotne and Prager, 8 apart.
        along = (1 - 2 / (3 * 8**2)) / (4 * np.pi * 8)
        for sign in (1, -1):
            euler = 0.1 * (1 - 0.5 * (SLIDE + sign * along)) ** np.arange(40)
            np.testing.assert_allclose(rows[:, 1] + sign * rows[:, 2], euler, rtol=1e-2)
    else:
        starts = [(0.1 * i, t) for t in range(4) for i in range(25)]
        np.testing.assert_allclose(rows[:, :2], np.exp(-10 * SLIDE) * np.array(starts), atol=0.02)
        np.testing.assert_allclose(rows[:, 2], -100 * SLIDE, rtol=0.02)
    refused = subprocess.run([program, "gone.stl"], capture_output=True, text=True)
    assert (refused.returncode, "gone.stl" in refused.stderr) == (1, True)


@pytest.mark.parametrize("static", [False, True])
@pytest.mark.parametrize("name", ["shortest.c", "simulation.c", "time_loop.c", "owned.cpp"])
def test_pkg_config(prefix, sphere, tmp_path, name, static):
    if static and any(flag.startswith("-fsanitize") for flag in CFLAGS):
        pytest.skip("the sanitizers' runtimes cannot be linked with -static")
    source = ROOT / "examples" / name
    program = build(prefix, source, tmp_path / source.stem, static)
    assert ("libstokeslet.so.1" in call("readelf", "-d", program)) != static
    check_example(program, sphere)


def test_the_manuals_programs(prefix, sphere, tmp_path):
    sand, floor = re.findall(r"```c\n(.*?)```", (ROOT / "docs/c-interface.md").read_text(), re.S)
    (tmp_path / "sand.c").write_text(sand)
    speed = call(build(prefix, tmp_path / "sand.c", tmp_path / "sand"), cwd=sphere.parent)
    assert float(speed.split()[0]) == pytest.approx(2 * 1650 * 9.80665e-12 / 9e-3, rel=3e-3)
    (tmp_path / "floor.c").write_text(floor)
    told = call(build(prefix, tmp_path / "floor.c", tmp_path / "floor"))
    figures = [float(number) for number in re.findall(r"[\d.]+", told)]
    assert figures == pytest.approx([1, 1 / 2.1255, 3, 1 / 1.3802], abs=1e-3)  # Brenner's series


@pytest.mark.parametrize("header", sorted(file.name for file in ROOT.glob("include/*.h")))
@pytest.mark.parametrize("suffix", [".c", ".cpp"])
def test_a_header_stands_alone_and_its_functions_link(prefix, tmp_path, header, suffix):
    text = re.sub(r"/\*.*?\*/", "", (prefix / "include" / header).read_text(), flags=re.S)
    names = re.findall(r"(stokeslet_\w+)\(", text)
    addresses = ", ".join(f"(function){name}" for name in names)
    source = tmp_path / f"all{suffix}"
    source.write_text(
        f"#include <{header}>\ntypedef void (*function)(void);\n"
        f"function functions[] = {{{addresses}}};\nint main(void) {{ return !functions[0]; }}\n"
    )
    wanted = call("nm", "--undefined-only", build(prefix, source, tmp_path / "all"))
    assert set(re.findall(r" (stokeslet_\w+)", wanted)) == set(names)


def test_cmake(prefix, sphere, tmp_path):
    configure = ["cmake", "-S", ROOT / "examples", "-B", tmp_path, f"-DCMAKE_PREFIX_PATH={prefix}"]
    call(*configure, CXXFLAGS=shlex.join(CFLAGS))
    call("cmake", "--build", tmp_path)
    assert "libstokeslet" not in call("readelf", "-d", tmp_path / "simulation")
    for name in ("shortest", "simulation", "time_loop", "owned"):
        check_example(tmp_path / name, sphere)


def test_cmake_versions(prefix, tmp_path):
    requests = {"": 1, "1": 1, f"{VERSION} EXACT": 1, "1...<2": 1, "0.9": 0, "1.99": 0, "2": 0}
    lines = ["cmake_minimum_required(VERSION 3.19)", "project(versions NONE)"]
    for request in requests:
        lines += [f"find_package(stokeslet {request} QUIET PATHS [[{prefix}]] NO_DEFAULT_PATH)"]
        lines += ['message(STATUS "found ${stokeslet_FOUND}")']
    (tmp_path / "CMakeLists.txt").write_text("\n".join(lines))
    said = call("cmake", "-S", tmp_path, "-B", tmp_path / "out")
    assert list(map(int, re.findall(r"found (\d)", said))) == list(requests.values())


def test_a_staged_tree_runs_anywhere_and_uninstalls(tmp_path):
    stage = tmp_path / "stage"
    variables = [f"DESTDIR={stage}", "PREFIX=/opt/flow", "LIBDIR=/opt/flow/lib/multi-arch"]
    make("install", *variables)
    tree = stage / "opt/flow"
    assert str(tree) in call("ldd", tree / "bin/stokeslet")
    assert call(tree / "bin/stokeslet", "--version") == f"stokeslet {VERSION}\n"
    assert VERSION in (tree / "share/man/man1/stokeslet.1").read_text()
    found = {"PKG_CONFIG_PATH": f"{tree}/lib/multi-arch/pkgconfig"}
    flags = call("pkg-config", "--cflags", "--libs", "stokeslet", **found).split()
    assert flags == ["-I/opt/flow/include", "-L/opt/flow/lib/multi-arch", "-lstokeslet"]
    make("uninstall", *variables)
    assert [path for path in stage.rglob("*") if not path.is_dir()] == []


def defined_symbols(*words):
    rows = (line.split() for line in call("nm", "--defined-only", *words).splitlines())
    return [row[2] for row in rows if len(row) == 3 and row[1] != "A"]


def test_the_shared_library_exports_the_header_alone(prefix):
    text = "".join(file.read_text() for file in prefix.glob("include/*.h"))
    header = re.sub(r"/\*.*?\*/", "", text, flags=re.S)
    exported = [
        name.partition("@@") for name in defined_symbols("-D", prefix / "lib/libstokeslet.so")
    ]
    assert {name for name, _, _ in exported} == set(re.findall(r"(stokeslet_\w+)\(", header))
    assert all(re.fullmatch(r"STOKESLET_1\.\d+", version) for _, _, version in exported)
    assert "soname: [libstokeslet.so.1]" in call("readelf", "-d", prefix / "lib/libstokeslet.so")


def test_the_static_library_keeps_to_its_prefix(prefix):
    names = defined_symbols("-g", prefix / "lib/libstokeslet.a")
    assert "stokeslet_version" in names
    assert [name for name in names if not re.match(r"(__odr_asan\w*\.?)?stokeslet_", name)] == []


def solve_densely(tree, sphere):
    """The tensor, and what the loader says that it loaded."""
    words = ["mobility", sphere, "--method=rpy", "--points=200", "--solver=dense", "--json"]
    environment = os.environ | {"LD_DEBUG": "files"}
    done = subprocess.run(
        [tree / "bin/stokeslet", *words], env=environment, capture_output=True, check=True
    )
    return json.loads(done.stdout)["mobility"], re.findall(
        r"calling init: (.*)", done.stderr.decode()
    )


def test_the_module_is_found_and_may_be_missing_or_hold_a_static_lapack(prefix, sphere, tmp_path):
    copy = shutil.copytree(prefix, tmp_path / "copy", symlinks=True)
    (module,) = copy.glob("lib/stokeslet-lapack-*.so")
    expected, loaded = solve_densely(copy, sphere)
    assert str(module) in loaded

    module.unlink()
    np.testing.assert_allclose(solve_densely(copy, sphere)[0], expected, atol=1e-12)

    archive = Path(call(*shlex.split(CC), "-print-file-name=libopenblas.a").strip())
    if not archive.is_absolute():
        pytest.skip("there is no static OpenBLAS")
    built = tmp_path / "build/lib" / module.name
    make(f"BUILD={tmp_path}/build", f"LAPACK_LIBS={archive} -lgfortran", "CPPFLAGS=", built)
    assert "openblas" not in call("readelf", "-d", shutil.copy(built, module))
    found, loaded = solve_densely(copy, sphere)
    assert str(module) in loaded
    np.testing.assert_allclose(found, expected, atol=1e-12)


@pytest.fixture
def under_a_packagers_make(tmp_path, monkeypatch):
    """The environment that `make -C DIR -j2 LIBDIR=... test` gives to a recipe."""
    (tmp_path / "Makefile").write_text("all:\n\t+env -0 > environment\n")
    call("make", "-C", tmp_path, "-w", "-j2", *(f"{name}={tmp_path}/real" for name in FOLDERS))
    for entry in (tmp_path / "environment").read_bytes().split(b"\0")[:-1]:
        monkeypatch.setenv(*os.fsdecode(entry).split("=", 1))


@pytest.mark.usefixtures("under_a_packagers_make")
def test_a_packagers_folders_are_left_alone(tmp_path):
    make("install", f"PREFIX={tmp_path}/trial")
    assert (tmp_path / "trial/lib/libstokeslet.a").exists()
    assert not (tmp_path / "real").exists()


@pytest.mark.usefixtures("under_a_packagers_make")
def test_the_demo_ends_with_commands_that_work(sphere, tmp_path):
    last = make("demo").splitlines()[-1]
    assert np.loadtxt(ROOT / BUILD / "demo/ribbon.txt")[5, 2] != pytest.approx(0, abs=1e-3)
    (tmp_path / "your.stl").write_bytes(sphere.read_bytes())
    call("sh", "-c", last.replace(f"{BUILD}/bin", f"{ROOT / BUILD}/bin"), cwd=tmp_path)
    assert np.loadtxt(tmp_path / "path.csv", delimiter=",", skiprows=1)[-1, 3] < 0
