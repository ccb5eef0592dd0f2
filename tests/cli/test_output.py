"""Names stay text, and no failure leaves half a file."""

import contextlib
import csv
import io
import os
import pty
import resource
import shutil
import signal
import socket
import subprocess
import time
from pathlib import Path

import pytest
from running import PROGRAM, ask, run

ENDLESS = "sediment chiral.txt --time 1e7 --dt 0.01"


@pytest.mark.parametrize(
    ("name", "in_json", "in_csv"),
    [
        (b'a "b",\\c', 'a "b",\\c', 'a "b",\\c'),
        ("K\u00f6rn\U0001f600".encode(), "K\u00f6rn\U0001f600", "K\u00f6rn\U0001f600"),
        (b"=1+2", "=1+2", "'=1+2"),
        (b" @SUM(A1)", " @SUM(A1)", "' @SUM(A1)"),
        (b"two\nlines\x1b[2J", "two\nlines\x1b[2J", "two\\x0alines\\x1b[2J"),
        (b"\xc2\x9b%s%n", "\x9b%s%n", "\\xc2\\x9b%s%n"),
        (b"\xf6\xc0\xaf\xe2\x82", "\ufffd" * 5, "\\xf6\\xc0\\xaf\\xe2\\x82"),
        (b"\xed\xa0\x80", "\ufffd" * 3, "\\xed\\xa0\\x80"),
    ],
)
def test_a_file_name_stays_text(name, in_json, in_csv):
    shown = in_csv.removeprefix("'")
    assert shown in run("mobility", name, status=1).err
    shutil.copy(b"chiral.txt", name)
    assert ask("mobility", name)["file"] == in_json
    (row,) = csv.DictReader(io.StringIO(run("mobility --csv", name).out))
    assert row["file"] == in_csv
    assert shown in run("mobility", name).out


def test_a_solid_name_stays_text():
    lines = run("shape box").out.splitlines(keepends=True)
    Path("named.stl").write_text('solid =A1 "x"\n' + "".join(lines[1:]))
    assert ask("info named.stl")["name"] == '=A1 "x"'
    assert next(csv.DictReader(io.StringIO(run("info named.stl --csv").out)))["name"] == '\'=A1 "x"'


def test_a_person_is_told_the_origin_units_and_method():
    labels = ("method", "units", "origin")
    for line in ("mobility ball.txt", "analyze chiral.txt", "sediment ball.txt -o path.csv"):
        assert all(f"\n  {label} " in run(line).out for label in labels)
    assert all(f"\n  {label} " in run("sediment ball.txt").err for label in labels)
    assert not run("sediment ball.txt --quiet").err


def limit_file_size():
    resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))


@pytest.mark.parametrize(
    "line", [ENDLESS, "sediment chiral.txt --time 0.1 --dt 0.1", "mobility ball.txt", "shape box"]
)
def test_a_full_disk_leaves_the_earlier_file(line, folder):
    Path("kept.stl").write_text("earlier")
    before = set(folder.iterdir())
    done = run(line, "-o", "kept.stl", status=1, preexec_fn=limit_file_size)
    assert done.err.count("cannot write") == 1
    assert (Path("kept.stl").read_text(), set(folder.iterdir())) == ("earlier", before)


@pytest.mark.parametrize("line", [ENDLESS, "mobility ball.txt chiral.txt", "shape box", "--help"])
def test_a_closed_pipe_is_an_error(line):
    reader, writer = os.pipe()
    os.close(reader)
    assert run(line, status=1, stdout=writer).err.count("cannot write") == 1
    os.close(writer)


def test_a_refusal_writes_nothing(folder):
    before = set(folder.iterdir())
    for more in ("", "-o path.csv"):
        done = run(f"sediment chiral.txt --time 1000 --dt 100 {more}", status=1)
        assert "cannot resolve the rotation" in done.err
        assert not done.out
    assert "cannot write no/path.csv" in run(f"{ENDLESS} -o no/path.csv", status=1).err
    assert "cannot read no.csv" in run("fit gone.stl no.csv", status=1).err
    assert "directory" in run(f"{ENDLESS} -o .", status=1).err
    assert set(folder.iterdir()) == before


def test_replacing_keeps_links_and_permissions():
    Path("link.csv").symlink_to("real.csv")
    run("sediment chiral.txt --time 1 -o link.csv", umask=0o027)
    assert Path("real.csv").stat().st_mode & 0o777 == 0o640
    run("sediment chiral.txt --time 2 -o link.csv", umask=0)
    assert Path("link.csv").is_symlink()
    assert Path("real.csv").stat().st_mode & 0o777 == 0o640
    assert Path("real.csv").read_text() == run("sediment chiral.txt --time 2").out


SHORT = "sediment chiral.txt --time 1 --interval 0.5 --quiet"


@pytest.mark.parametrize("line", [SHORT, "mobility chiral.txt --quiet"])
@pytest.mark.parametrize("redirection", [">", ">>"])
@pytest.mark.parametrize(
    ("name", "number"),
    [
        ("/dev/stderr", 2),
        ("/dev/stdout", 1),
        ("/dev/fd/7", 7),
        ("/proc/self/fd/2", 2),
        ("/proc/$$/fd/7", 7),
        ("link", 2),
    ],
)
def test_a_log_keeps_what_others_write(line, redirection, name, number):
    Path("link").symlink_to("/dev/stderr")
    Path("run.log").write_text("earlier\n")
    script = f'echo before >&{number}; "$0" {line} -o {name}; echo after >&{number}'
    subprocess.run(["sh", "-c", f"{{ {script}; }} {number}{redirection}run.log", PROGRAM])
    earlier = "earlier\n" if redirection == ">>" else ""
    assert Path("run.log").read_text() == f"{earlier}before\n{run(line, '-o', '-').out}after\n"


def test_a_log_that_only_another_process_has_open_is_appended_to():
    with open("run.log", "w") as log:
        print("earlier", file=log, flush=True)
        run(f"{SHORT} -o /proc/{os.getpid()}/fd/{log.fileno()}")
    assert Path("run.log").read_text() == "earlier\n" + run(SHORT).out


def test_standard_error_may_be_a_socket():
    ours, theirs = socket.socketpair()
    with ours, theirs:
        subprocess.run([PROGRAM, *SHORT.split(), "-o", "/dev/stderr"], stderr=theirs, check=True)
        assert ours.recv(65536) == run(SHORT).stdout


@pytest.mark.parametrize("name", ["/proc/self/fd/1", "link"])
def test_standard_output_holds_the_data_alone_under_any_name(name):
    Path("link").symlink_to("/dev/stdout")
    assert run(f"sediment chiral.txt -o {name}").out == run("sediment chiral.txt").out
    assert "needs -o FILE" in run(f"sediment chiral.txt --json -o {name}", status=2).err


def test_a_named_pipe_gets_rows_as_they_come_and_does_not_hold_off_a_signal():
    os.mkfifo("pipe")
    with subprocess.Popen([PROGRAM, *ENDLESS.split(), "-o", "pipe"]) as child, open("pipe") as pipe:
        assert pipe.readline().startswith("t,x,y,z,")
        child.terminate()
        assert child.wait() == -signal.SIGTERM


@pytest.mark.parametrize(
    ("line", "name", "words"),
    [
        ("sediment", "x.vtp", "written as CSV"),
        ("sediment", "x.XLSX", "spreadsheet"),
        ("sediment", "x.csv.gz", "compressed"),
        ("sweep --to 1,0,0", "x.npy", "NumPy"),
        ("mobility", "x.json", "--json"),
        ("report", "x.pdf", "written as HTML"),
        ("flow --grid", "x.vtr", ".vti, .vtk or .csv"),
        ("flow --grid", "x.h5", "HDF"),
        ("flow --grid --format vtk", "x.pvd", ".vti, .vtk or .csv"),
        ("flow --plane xz", "x.vtu", ".vti, .vtk or .csv"),
        ("flow --tractions", "x.vti", ".vtp, .vtu, .vtk or .csv"),
        ("flow --at 2,0,0", "x.vtp", "go to CSV"),
    ],
)
def test_a_name_that_promises_another_format_is_refused_before_any_work(line, name, words):
    assert words in run(f"{line} never-read.stl -o {name}", status=2).err
    assert not Path(name).exists()


@pytest.mark.parametrize(
    ("more", "name", "start"),
    [
        ("--plane xz", "x.vti", b'<?xml version="1.0"?>\n<VTKFile type="ImageData"'),
        ("--grid --format vtk", "x.VTI", b'<?xml version="1.0"?>\n<VTKFile type="ImageData"'),
        ("--tractions", "x.vtp", b'<?xml version="1.0"?>\n<VTKFile type="PolyData"'),
        ("--tractions", "x.vtu", b'<?xml version="1.0"?>\n<VTKFile type="UnstructuredGrid"'),
        ("--plane xz --format csv", "x.vti", b"x,y,z,ux"),
        ("--at 2,0,0 --format csv", "x.h5", b"x,y,z,ux"),
        ("--plane xz --format vtk", "x.csv", b"# vtk DataFile"),
        ("--plane xz", "x.dat", b"x,y,z,ux"),
    ],
)
def test_the_name_or_else_the_option_chooses_the_format(more, name, start):
    run(f"flow ball.stl --points 50 {more} -o {name}")
    assert Path(name).read_bytes().startswith(start)


def is_under_way(folder):
    with contextlib.suppress(FileNotFoundError):
        return any(path.stat().st_size for path in folder.glob(".stokes*"))
    return False


@pytest.mark.parametrize("again", [False, True])
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_leaves_the_earlier_file(number, again, folder):
    Path("kept.csv").write_text("earlier")
    before = set(folder.iterdir())
    with subprocess.Popen(
        [PROGRAM, *ENDLESS.split(), "-o", "kept.csv"],
        preexec_fn=lambda: signal.signal(number, signal.SIG_DFL),
    ) as child:
        while child.poll() is None and not is_under_way(folder):
            time.sleep(0.01)
        child.send_signal(number)
        while again and child.poll() is None:
            child.send_signal(number)
    assert child.returncode == -number
    assert (Path("kept.csv").read_text(), set(folder.iterdir())) == ("earlier", before)


def on_a_terminal(line):
    ours, theirs = pty.openpty()
    environment = {**os.environ, "TERM": "xterm"}
    shown = b""
    with subprocess.Popen([PROGRAM, *line.split()], stderr=theirs, env=environment):
        os.close(theirs)
        with contextlib.suppress(OSError):
            while part := os.read(ours, 4096):
                shown += part
    os.close(ours)
    return shown


def test_the_bar_is_for_terminals_alone():
    line = "mobility ball.stl --points 200"
    shown = on_a_terminal(line)
    assert b"% remeshing" in shown
    assert shown.endswith(b"\r\x1b[K")
    assert on_a_terminal(f"{line} --quiet") == run(line).stderr == b""


def test_a_stream_respects_the_memory_limit():
    done = run("mobility - --memory-limit 100K", input=b"1 2 3\n" * 100_000, status=1)
    assert "standard input: the stream is too long" in done.err
