"""Open and compressed files."""

import bz2
import gzip
import io
import lzma
import os
import tarfile
import zipfile

import pytest
from numpy.testing import assert_array_equal

import stokeslet
from bodies import CORNERS, FACES

PACKERS = pytest.mark.parametrize(("packer", "suffix"), [(gzip, "gz"), (bz2, "bz2"), (lzma, "xz")])
QUICK = {"method": "rpy", "points": 150}


@pytest.fixture(params=["stl", "stl-text"])
def grain(request, tmp_path):
    stokeslet.mesh(CORNERS, FACES).write(tmp_path / "grain.stl", request.param)
    return tmp_path / "grain.stl"


def assert_is_the_grain(body, grain):
    result = stokeslet.mobility(body, **QUICK)
    assert_array_equal(result.matrix, stokeslet.mobility(grain, **QUICK).matrix)
    assert result.mesh.info.volume == pytest.approx(1)


@PACKERS
def test_compressed(grain, packer, suffix):
    packed = grain.with_suffix(f".stl.{suffix}")
    packed.write_bytes(packer.compress(grain.read_bytes()))
    for body in (packed, str(packed), packed.read_bytes()):
        assert_is_the_grain(body, grain)
    for opener, mode in [(packer.open, "rb"), (packer.open, "rt"), (open, "rb")]:
        with opener(packed, mode) as file:
            assert_is_the_grain(file, grain)
            assert not file.closed
    assert_array_equal(
        stokeslet.batch([packed], **QUICK).matrices[0], stokeslet.mobility(grain, **QUICK).matrix
    )


def test_a_download_that_was_unpacked_but_kept_its_name(grain):
    assert stokeslet.mesh(grain.rename(f"{grain}.GZ")).info.volume == pytest.approx(1)


def test_members_of_archives(grain, tmp_path):
    with zipfile.ZipFile(tmp_path / "all.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.write(grain, "scans/grain.stl")
    with zipfile.ZipFile(tmp_path / "all.zip") as archive:
        assert_is_the_grain(archive.open("scans/grain.stl"), grain)
        with pytest.raises(TypeError, match="one member"):
            stokeslet.mesh(archive)
    with tarfile.open(tmp_path / "all.tgz", "w:gz") as archive:
        archive.add(grain, "grain.stl")
    with tarfile.open(tmp_path / "all.tgz") as archive:
        assert_is_the_grain(archive.extractfile("grain.stl"), grain)


def test_plain_files(grain):
    for mode in ("rb", "r"):
        with open(grain, mode) as file:
            assert_is_the_grain(file, grain)
    assert_is_the_grain(io.BytesIO(grain.read_bytes()), grain)
    assert_is_the_grain(bytearray(grain.read_bytes()), grain)
    reader, writer = os.pipe()
    os.write(writer, grain.read_bytes())
    os.close(writer)
    with open(reader, "rb") as pipe:
        assert_is_the_grain(pipe, grain)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "cp1251"])
def test_text_is_read_from_where_the_file_stands(tmp_path, encoding):
    text = "9 9 9\n# зерно\n0 0 0\n1 0 0\n0 2 0\n0 0 3\n"
    (tmp_path / "points.txt").write_text(text, encoding)
    with open(tmp_path / "points.txt", encoding=encoding) as file:
        for each in (file, io.StringIO(text)):
            each.readline()
            assert_array_equal(stokeslet.mesh(each).vertices, CORNERS)


def test_a_saved_tensor(propeller, tmp_path):
    propeller.write(tmp_path / "tensor.txt")
    (tmp_path / "tensor.txt.gz").write_bytes(gzip.compress((tmp_path / "tensor.txt").read_bytes()))
    with open(tmp_path / "tensor.txt") as file:
        for body in (file, tmp_path / "tensor.txt.gz"):
            assert_array_equal(stokeslet.mobility(body).matrix, propeller.matrix)


@PACKERS
def test_damage_is_named(grain, packer, suffix):
    whole, packed = packer.compress(grain.read_bytes()), grain.with_suffix(f".{suffix}")
    for content in (whole[:-12], whole[:30] + bytes(20) + whole[50:]):
        packed.write_bytes(content)
        with pytest.raises(stokeslet.FormatError, match=f"grain.{suffix}: .*damaged"):
            stokeslet.mobility(packed)
        with packer.open(packed) as file, pytest.raises(stokeslet.FormatError, match="damaged"):
            stokeslet.mesh(file)


def test_unusable_files(tmp_path):
    with pytest.raises(stokeslet.FileError, match=r"missing\.gz: No such"):
        stokeslet.mesh(tmp_path / "missing.gz")
    for opener in (open, gzip.open):
        with (
            opener(tmp_path / "new", "wb") as file,
            pytest.raises(ValueError, match="not open for"),
        ):
            stokeslet.mesh(file)
    with pytest.raises(ValueError, match="closed file"):
        stokeslet.mesh(file)
    with pytest.raises(stokeslet.FormatError, match="'rb'"):
        stokeslet.mesh(io.TextIOWrapper(io.BytesIO(b"\xff"), "ascii"))
    with pytest.raises(stokeslet.FormatError, match="empty"):
        stokeslet.mesh(io.BytesIO())
    with pytest.raises(stokeslet.OutOfMemoryError, match="limit"):
        stokeslet.mobility(gzip.compress(bytes(3_000_000)), memory_limit=1e6)
