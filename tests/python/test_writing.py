"""Python's own text goes through the library's writer."""

import resource
import subprocess
import sys

import pytest

import stokeslet

WRITERS = {
    "batch": "stokeslet.Batch([stokeslet.BatchRow('a.stl', None, 'gone')])",
    "report": "stokeslet.Report('<p>\\n')",
    "table": "stokeslet.Table([[1, 2]])",
}


@pytest.mark.parametrize("writer", WRITERS.values(), ids=WRITERS)
@pytest.mark.parametrize("mode", ["w", "a"])
def test_a_log_keeps_its_order(writer, mode, tmp_path):
    script = f"""import stokeslet
{writer}.write("alone")
for name in ("-", "/dev/stdout", "/dev/stderr", "link"):
    print("before")
    {writer}.write(name)
print("after")"""
    (tmp_path / "link").symlink_to("/proc/self/fd/2")
    (tmp_path / "log").write_text("earlier\n")
    with open(tmp_path / "log", mode) as log:
        command = [sys.executable, "-c", script]
        subprocess.run(command, stdout=log, stderr=log, cwd=tmp_path, check=True)
    earlier, written = "earlier\n" * (mode == "a"), (tmp_path / "alone").read_text()
    assert (tmp_path / "log").read_text() == earlier + f"before\n{written}" * 4 + "after\n"
    assert {path.name for path in tmp_path.iterdir()} == {"alone", "link", "log"}


@pytest.mark.parametrize("name", ["x.vtk", "x.VTP"])
def test_csv_is_not_named_as_vtk(name, tmp_path):
    for table in (stokeslet.Table([[1, 2]]), stokeslet.Batch([])):
        with pytest.raises(stokeslet.ArgumentError, match="written as CSV"):
            table.write(tmp_path / name)
    assert not list(tmp_path.iterdir())


def test_a_full_disk_leaves_the_earlier_file_and_no_other(tmp_path):
    (tmp_path / "page.html").write_text("earlier")
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (100_000, limits[1]))
    try:
        with pytest.raises(stokeslet.FileError) as raised:
            stokeslet.Report("x" * 200_000).write(tmp_path / "page.html")
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert "page.html: File too large" in str(raised.value)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["earlier"]
