"""Checks the Julia package against the headers, and runs its own tests where there is a Julia."""

import itertools
import re
import shutil
import subprocess

import pytest
import tree_sitter
import tree_sitter_julia

import c_header

PACKAGE = c_header.ROOT / "src/julia"
PARSER = tree_sitter.Parser(tree_sitter.Language(tree_sitter_julia.language()))
TREES = {file.name: PARSER.parse(file.read_bytes()).root_node for file in PACKAGE.rglob("*.jl")}
PLAIN = {
    "Cvoid": ("void", 0),
    "Cint": ("int", 4),
    "Cdouble": ("double", 8),
    "Csize_t": ("size_t", 8),
    "UInt32": ("uint32_t", 4),
    "UInt64": ("uint64_t", 8),
    "Cstring": ("char*", 8),
}


def find(kind, nodes=None):
    for node in TREES.values() if nodes is None else nodes:
        if node.type == kind:
            yield node
        yield from find(kind, node.named_children)


def text(node):
    return node.text.decode()


def spell(kind):
    if match := re.fullmatch(r"(?:Ptr|Ref)\{(.*)\}", kind):
        return spell(match[1]) + "*"
    if match := re.fullmatch(r"NTuple\{(\d+),(.*)\}", kind):
        return f"{spell(match[2])}[{match[1]}]"
    return PLAIN[kind][0] if kind in PLAIN else c_header.snake_case(kind.removeprefix("C"))


def size_and_alignment(kind):
    if match := re.fullmatch(r"NTuple\{(\d+),(.*)\}", kind):
        return int(match[1]) * PLAIN[match[2]][1], PLAIN[match[2]][1]
    return (8, 8) if kind.startswith("Ptr") else (PLAIN[kind][1],) * 2


def as_julia_sees(kind):
    return "int" if kind in c_header.ENUMS else "void*" if kind in c_header.CALLBACKS else kind


def ccalls():
    for macro in find("macrocall_expression"):
        if text(macro.named_children[0]) == "@ccall":
            call, result = macro.named_children[1].named_children[0].named_children
            name, arguments = call.named_children
            assert all(each.type == "typed_expression" for each in arguments.named_children)
            kinds = [result, *(each.named_children[-1] for each in arguments.named_children)]
            yield text(name).removeprefix("libstokeslet.stokeslet_"), [text(each) for each in kinds]


def structs():
    for struct in find("struct_definition", [TREES["header.jl"]]):
        head, *members = struct.named_children
        fields = [text(each).split("::") for each in members if each.type == "typed_expression"]
        if fields:
            # Only a mutable struct is passed by reference, so that the library can fill it.
            assert text(struct).startswith("mutable")
            assert f"{text(head)}() = new(sizeof({text(head)}))" in text(struct)
            yield spell(text(head)), fields


@pytest.mark.parametrize("file", TREES)
def test_file_parses(file):
    assert not TREES[file].has_error


@pytest.mark.parametrize(("name", "kinds"), list(ccalls()))
def test_signature(name, kinds):
    assert list(map(spell, kinds)) == list(map(as_julia_sees, c_header.FUNCTIONS[name]))


@pytest.mark.parametrize(("name", "fields"), list(structs()))
def test_struct(name, fields):
    expected = [(field, as_julia_sees(kind)) for field, kind in c_header.STRUCTS[name]]
    assert [(field, spell(kind)) for field, kind in fields] == expected
    offsets, end = [], 0
    for size, alignment in [*(size_and_alignment(kind) for _, kind in fields), (0, 8)]:
        offsets.append(end + -end % alignment)
        end = offsets[-1] + size
    assert offsets == c_header.LAYOUTS[name]


def test_nothing_escapes_the_checks():
    source = "".join(map(text, TREES.values()))
    assert len(list(ccalls())) == source.count("libstokeslet.stokeslet_") == source.count("@ccall")
    assert "ccall(" not in source
    passed = {spell(kind).rstrip("*") for _, kinds in ccalls() for kind in kinds}
    assert passed & c_header.STRUCTS.keys() == dict(structs()).keys()


def test_enums():
    def members(constant):
        return re.findall(
            r":(\w+)", re.search(f"const {constant} = .*", text(TREES["header.jl"]))[0]
        )

    constants = {
        "method": "METHODS",
        "solver": "SOLVERS",
        "boundary": "BOUNDARIES",
        "verdict": "VERDICTS",
        "stability": "STABILITIES",
        "joint_kind": "JOINT_KINDS",
    }
    ours = {name: dict(zip(members(each), itertools.count())) for name, each in constants.items()}
    failures = (f"error_{name}" for name in members("FAILURES"))
    ours["status"] = {"ok": 0, "inexact": 1, **dict(zip(failures, itertools.count(-1, -1)))}
    assert ours == c_header.ENUMS


def test_exports_are_defined():
    source = "".join(map(text, TREES.values()))
    exported = re.findall(r"\w+!?", " ".join(re.findall(r"^export (.*)", source, re.MULTILINE)))
    assert exported
    assert [
        name for name in exported if not re.search(rf"(function|struct) {name}(?![\w!])", source)
    ] == []


@pytest.mark.skipif(not shutil.which("julia"), reason="Julia is not installed")
def test_own_tests():
    command = ["julia", f"--project={PACKAGE}", "-e", "using Pkg; Pkg.test()"]
    assert subprocess.run(command, check=False).returncode == 0
