"""The public headers as a C parser and a C compiler see them, for bindings to be compared with.

A type is a name less its prefix and const, with * for a pointer and [n] for an array in a struct.
"""

import os
import re
import shlex
import subprocess
import tempfile
from pathlib import Path

from pycparser import c_ast, c_parser

ROOT = Path(__file__).parents[2]
HEADERS = sorted(ROOT.glob("include/*.h"))
CC = shlex.split(os.environ.get("CC", "cc"))


def _short(name):
    return name.lower().removeprefix("stokeslet_")


def _spell(node, parameter=False):
    if isinstance(node, c_ast.ArrayDecl):
        return _spell(node.type) + ("*" if parameter else f"[{node.dim.value}]")
    if isinstance(node, c_ast.PtrDecl):
        return _spell(node.type) + "*"
    return _short(" ".join(node.type.names))


def _signature(node):
    parameters = [_spell(each.type, parameter=True) for each in node.args.params]
    return (_spell(node.type), *([] if parameters == ["void"] else parameters))


def _declarations():
    source = re.sub(r"#include.*", "", "".join(each.read_text() for each in HEADERS))
    plain = subprocess.check_output([*CC, "-E", "-P", "-x", "c", "-"], input=source, text=True)
    return c_parser.CParser().parse("typedef int size_t, uint32_t, uint64_t;" + plain).ext[3:]


def _collect():
    functions, callbacks, structs, enums = {}, {}, {}, {}
    for node in _declarations():
        name, inner = _short(node.name), node.type.type
        if isinstance(node.type, c_ast.FuncDecl):
            functions[name] = _signature(node.type)
        elif isinstance(inner, c_ast.FuncDecl):
            callbacks[name] = _signature(inner)
        elif isinstance(inner, c_ast.Enum):
            enums[name] = [each.name for each in inner.values.enumerators]
        elif inner.decls:
            structs[name] = [(field.name, _spell(field.type)) for field in inner.decls]
    return functions, callbacks, structs, enums


def _evaluate(expressions):
    prints = "".join(f'printf("%lld\\n", (long long)({each}));' for each in expressions)
    includes = "".join(f"#include <{each.name}>\n" for each in HEADERS)
    source = f"#include <stdio.h>\n{includes}int main(void) {{ {prints} }}"
    with tempfile.TemporaryDirectory() as folder:
        command = [*CC, f"-I{ROOT / 'include'}", "-x", "c", "-", "-o", f"{folder}/print"]
        subprocess.run(command, input=source, text=True, check=True)
        return [int(line) for line in subprocess.check_output(f"{folder}/print").split()]


def _layouts():
    wanted = {
        name: [f"offsetof(stokeslet_{name}, {field})" for field, _ in fields]
        + [f"sizeof(stokeslet_{name})"]
        for name, fields in STRUCTS.items()
    }
    values = iter(_evaluate(each for expressions in wanted.values() for each in expressions))
    return {name: [next(values) for _ in expressions] for name, expressions in wanted.items()}


def _member(enum, name):
    return _short(name).removeprefix(enum.removesuffix("_kind") + "_")


def _enum_values(enums):
    assert set(_evaluate(f"sizeof(stokeslet_{name}) - sizeof(int)" for name in enums)) == {0}
    values = iter(_evaluate(each for members in enums.values() for each in members))
    return {
        name: {_member(name, each): next(values) for each in members}
        for name, members in enums.items()
    }


def snake_case(name):
    return re.sub(r"(?<!^)(?=[A-Z])", "_", name).lower()


FUNCTIONS, CALLBACKS, STRUCTS, _enumerators = _collect()
ENUMS = _enum_values(_enumerators)
# The offset of each field, and then the size.
LAYOUTS = _layouts()
