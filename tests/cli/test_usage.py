"""The command line itself: help, mistakes, and the manual."""

import os
import re
import runpy
import shlex
import subprocess
from pathlib import Path

import numpy as np
import pytest
from running import PROGRAM, ROOT, ask, run

MANUAL = runpy.run_path(str(ROOT / "docs/manual.py"))
COMMANDS = MANUAL["read_commands"](PROGRAM)


def test_version():
    assert run("--version").out == f"stokeslet {(ROOT / 'VERSION').read_text()}"


def test_no_arguments_print_the_overview_as_an_error():
    assert run("", status=2).err == run("--help").out == run("help").out


@pytest.mark.parametrize("name", COMMANDS)
def test_help_fits_and_its_options_are_known(name):
    text = run(f"{name} --help").out
    assert text == run(f"help {name}").out == run(f"{name} x -h").out
    assert max(map(len, text.splitlines())) <= 80
    for option in re.findall(r"^  (?:-\w, )?(--[a-z-]+)", text, re.M):
        assert re.search("needs a value|takes no value", run(f"{name} {option}=", status=2).err)


def test_the_examples_in_the_help_run():
    run("shape ribbon facets=200 -o grain.stl")
    for name, page in COMMANDS.items():
        quick = ["--points", "200"] if "Method" in page.sections else []
        assert run(page.example.removeprefix("stokeslet"), *quick).out, name


def test_the_manual_is_what_make_manual_writes():
    for path, content in MANUAL["pages"](PROGRAM).items():
        assert path.read_text() == content


def test_the_man_page_is_valid():
    groff = ["groff", "-man", "-ww", "-z", "-Tutf8", ROOT / "docs/stokeslet.1.in"]
    assert subprocess.check_output(groff, stderr=subprocess.STDOUT) == b""


def test_the_guide_runs():
    script = "".join(re.findall(r"```sh\n(.*?)```", (ROOT / "docs/guide.md").read_text(), re.S))
    assert set(re.findall(r"stokeslet (\w+)", script)) == set(COMMANDS)
    path = f"{Path(PROGRAM).parent}{os.pathsep}{os.environ['PATH']}"
    bash = ["bash", "-exo", "pipefail", "-c", script]
    done = subprocess.run(bash, env={**os.environ, "PATH": path}, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("mobilty ball.stl", "did you mean mobility?"),
        ("analyse ball.stl", "did you mean analyze?"),
        ("xyzzy", "--help lists them"),
        ("--json mobility ball.stl", "a command comes before --json"),
        ("mobility ball.stl --visocsity 2", "did you mean --viscosity?"),
        ("mobility ball.stl --tolerance=1e-2", "did you mean --tol?"),
        ("mobility ball.stl -json", "did you mean --json?"),
        ("shape spehre", "did you mean sphere?"),
        ("shape sphere radios=2", "radios"),
        ("shape -o x.stl", "needs a NAME"),
        ("shape sphere --spheres ball.txt", "takes the place of"),
        ("shape sphere --threads 2", "needs --spheres"),
        ("mobility", "needs FILE"),
        ("analyze a b", '"b" is one too many'),
        ("mobility ball.stl --time 3", "--time does not apply to the command mobility"),
        ("mobility ball.stl --tol", "needs a value"),
        ("mobility ball.stl -o --json", "needs a value"),
        ("mobility ball.stl --json --json", "twice"),
        ("mobility ball.stl --json --csv", "conflicts"),
        ("mobility ball.stl --tol 0.5", "from 1e-08 to 0.01"),
        ("mobility ball.stl --viscosity -1", "a positive number"),
        ("mobility ball.stl --viscosity nan", "a positive number"),
        ("mobility ball.stl --viscosity 1,5", "a positive number"),
        ("mobility ball.stl --points 2.5", "a whole number"),
        ("mobility ball.stl --shift 1,2", "that many numbers"),
        ("mobility ball.stl --shift 1,2,3,4", "that many numbers"),
        ("mobility ball.stl --origin middle", "or a point"),
        ("mobility ball.stl --method pan", "one of these words"),
        ("mobility ball.stl --memory-limit 2Q", "a size"),
        ("mobility ball.stl --unit parsec", "unknown length unit"),
        ("mobility ball.stl --unit mm --normalize", "conflicts"),
        ("mobility ball.stl --method panel --points 99", "does not apply to --method panel"),
        ("mobility ball.stl --method rpy --tol 1e-2", "does not apply to --method rpy"),
        ("mobility ball.stl --points 99 --tol 1e-2", "conflicts"),
        ("mobility ball.stl --beta 1 --radius 1", "conflicts"),
        ("mobility chiral.txt --points 99", "does not apply to a saved tensor"),
        ("mobility corners.xyz --points 99", "does not apply to a point list"),
        ("mobility corners.xyz --tank ball.stl", "--tank does not apply to a point list"),
        ("mobility ball.stl --density 2 --fluid-density 1", "needs --unit"),
        ("mobility chiral.txt --temperature 300", "needs --unit"),
        ("mobility ball.txt --density 2", "needs --fluid-density"),
        ("mobility ball.txt --gravity 2", "needs --density or --mass"),
        ("mobility ball.stl ball.txt -o x", "one tensor"),
        ("mobility ball.stl -o ./ball.stl", "would replace an input"),
        ("mobility - -", "only once"),
        ("sediment ball.txt --json", "needs -o"),
        ("sediment ball.txt --seed 1", "needs --temperature or --kt"),
        ("sediment ball.txt --kt 1 --seed -1", "a whole number"),
        ("sediment ball.txt --orientation 0,0,0,0", "not all zero"),
        ("sediment ball.txt --force 0,0,1 --mass 1 --fluid-density 1", "conflicts"),
        ("report ball.txt", "needs --output"),
        ("stabilize ball.txt", "needs --direction"),
        ("sweep ball.txt", "needs --to"),
        ("sweep chiral.txt --plane xy", "needs --extent"),
        ("flow ball.stl -o x.csv", "needs --at"),
        ("flow ball.stl --at 2,0,0 -o x.vtk", "go to CSV"),
    ],
)
def test_a_mistake_is_named(line, words):
    np.savetxt("corners.xyz", np.eye(4, 3))
    done = run(line, status=2)
    assert words in done.err
    assert not done.out


def test_ways_to_write_options():
    Path("-odd").write_bytes(Path("chiral.txt").read_bytes())
    done = run("mobility --json --shift=-1,0,0 --memory-limit 1.5GiB --threads 1e0 -- -odd")
    assert str(ask("mobility chiral.txt --shift '-1, 0, 0'")["mobility"][1][1]) in done.out


def test_odd_command_lines_end_in_an_exit_status():
    random = np.random.default_rng(1)
    values = ["0", "-1", "1e308", "1e-320", "1,2,3", "0,0,0", "", "-", "x", "1,0,0,0", "mm", "xy"]
    for _ in range(80):
        name = random.choice(["mobility", "analyze", "stabilize", "flow", "info"])
        terms = [term for group in COMMANDS[name].sections.values() for term, _ in group]
        words = [name, "ball.txt"]
        for term in random.choice(terms, 2):
            option, *value = term.split(", ")[-1].split()
            words += [option, *(random.choice(values) for _ in value)]
        done = subprocess.run([PROGRAM, *words], input=b"", capture_output=True)
        assert done.returncode in (0, 1, 2), shlex.join(words)
        assert done.stderr if done.returncode else done.stdout, shlex.join(words)
