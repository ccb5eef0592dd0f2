"""Fails when the package and the headers drift apart."""

import ctypes
import dataclasses
import inspect
import re
import typing
from pathlib import Path

import pytest

import c_header
import stokeslet
from stokeslet import _header, _library

PLAIN = {
    None: "void",
    ctypes.c_int: "int",
    _header.Flag: "int",
    ctypes.c_double: "double",
    ctypes.c_size_t: "size_t",
    ctypes.c_uint32: "uint32_t",
    ctypes.c_char_p: "char*",
    ctypes.c_void_p: "void*",
    _header.ProgressFn: "progress_fn",
    _header.FrameFn: "frame_fn",
    _header.LoadFn: "load_fn",
    _header.RowFn: "row_fn",
    _header.SlipFn: "slip_fn",
    _header.WarningFn: "warning_fn",
}


def spell(kind):
    if kind in PLAIN:
        return PLAIN[kind]
    if issubclass(kind, ctypes.Array):
        element = kind._type_
        while issubclass(element, ctypes.Array):
            element = element._type_
        return f"{spell(element)}[{ctypes.sizeof(kind) // ctypes.sizeof(element)}]"
    if issubclass(kind, ctypes._Pointer):
        return spell(kind._type_) + "*"
    return c_header.snake_case(kind.__name__) + "*" * issubclass(kind, _header.Handle)


def subclasses(base):
    kinds = (kind for kind in vars(_header).values() if kind in base.__subclasses__())
    return {c_header.snake_case(kind.__name__): kind for kind in kinds}


def field_names(struct):
    return {name for name, _ in c_header.STRUCTS[struct]} - {"size", "user"}


def test_functions():
    ours = {name: tuple(map(spell, kinds)) for name, kinds in _header.FUNCTIONS.items()}
    assert ours == c_header.FUNCTIONS


def test_callbacks():
    kinds = {name: kind for kind, name in PLAIN.items() if name.endswith("_fn")}
    ours = {name: tuple(map(spell, (f._restype_, *f._argtypes_))) for name, f in kinds.items()}
    assert ours == c_header.CALLBACKS


def test_enums():
    ours = {
        name: {member: index for index, member in enumerate(kind.names, getattr(kind, "first", 0))}
        for name, kind in subclasses(_header.Enumeration).items()
    }
    assert ours == c_header.ENUMS
    assert set(_library._ERRORS) == {name for name, code in ours["status"].items() if code < 0}


@pytest.mark.parametrize("name", c_header.STRUCTS)
def test_struct(name):
    struct = subclasses(_header.Sized)[name]
    # ctypes has one type for both.
    same = {"uint64_t": spell(ctypes.c_uint64)}
    expected = [(field, same.get(kind, kind)) for field, kind in c_header.STRUCTS[name]]
    assert [(field, spell(kind)) for field, kind in struct._fields_] == expected
    offsets = [getattr(struct, field).offset for field, _ in struct._fields_]
    assert [*offsets, ctypes.sizeof(struct)] == c_header.LAYOUTS[name]


def test_every_function_is_exported_and_used():
    files = Path(stokeslet.__file__).parent.glob("*.py")
    source = "".join(file.read_text() for file in files if file.name != "_header.py")
    library = ctypes.CDLL(stokeslet.library_path())
    assert [name for name in c_header.FUNCTIONS if f'"{name}"' not in source] == []
    assert [name for name in c_header.FUNCTIONS if not hasattr(library, f"stokeslet_{name}")] == []


def test_every_field_is_reachable():
    def attributes(record):
        return {field.name for field in dataclasses.fields(record)}

    def keywords(options):
        return options.__annotations__.keys() - stokeslet.Control.__annotations__.keys()

    records = "MeshInfo MobilityInfo Transport Weight Load FixedPoint LimitCycle OffsetEstimate"
    records += " FlowInfo Placement Settling SceneBody Joint"
    ours = {
        c_header.snake_case(name): attributes(getattr(stokeslet, name)) for name in records.split()
    }
    ours["placement"] |= {"placed"}  # else it is None
    ours["analysis_info"] = attributes(stokeslet.Analysis)
    ours["control"] = set(stokeslet.Control.__annotations__)
    ours["mobility_options"] = keywords(stokeslet.MobilityOptions)
    ours["mobility_options"] -= {"columns", "smooth", "crease_angle"}
    ours["mobility_options"] -= {"surroundings", "position", "orientation"}
    # A file's name comes with the file.
    ours["read_options"] = inspect.signature(stokeslet.mesh).parameters.keys() | {"file_name"}
    ours["read_options"] -= {"body", "faces", "control"}
    ours["trajectory_options"] = keywords(stokeslet.MotionOptions) - {"position"}
    ours["trajectory_options"] |= {"duration", "start", "warning"}
    ours["flow_options"] = keywords(stokeslet.FlowOptions) | {"load", "gradient", "write_errors"}
    # A slip is a function, or a sequence of them.
    ours["slip"] = {"callback", "slips"}
    weigh = inspect.signature(stokeslet.Mobility.weigh).parameters
    ours["weight_options"] = weigh.keys() - {"self"} | {"mass_count"}
    ours["scene_options"] = keywords(stokeslet.SceneOptions)
    ours["scene_path_options"] = keywords(stokeslet.ScenePathOptions) | {"duration"}
    ours["scene_info"] = attributes(stokeslet.Velocities) - {"converged", "motions", "forces"}
    assert ours == {name: field_names(name) for name in c_header.STRUCTS}


@pytest.mark.parametrize(
    ("record", "field"),
    [
        ("MobilityInfo", "method"),
        ("MobilityInfo", "solver"),
        ("Placement", "boundary"),
        ("Analysis", "verdict"),
        ("FixedPoint", "stability"),
    ],
)
def test_annotations_name_the_enums(record, field):
    literal = getattr(stokeslet, record).__annotations__[field]
    assert set(typing.get_args(literal)) == set(c_header.ENUMS[field])


def test_version():
    assert stokeslet.__version__ == (c_header.ROOT / "VERSION").read_text().strip()
    assert re.fullmatch(r"\d+\.\d+\.\d+", stokeslet.__version__)
