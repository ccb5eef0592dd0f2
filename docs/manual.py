"""Writes the man page and the generated part of command.md from the command's --help."""

import re
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

DOCS = Path(__file__).resolve().parent
MARK = "<!-- `make manual` writes the rest from --help. -->"

Entries = list[tuple[str, str]]


@dataclass
class Help:
    usage: str
    description: str
    example: str
    sections: dict[str, Entries]


def read_entries(lines: list[str]) -> Entries:
    entries: Entries = []
    for line in lines:
        if line.startswith("   "):
            term, text = entries.pop()
            entries.append((term, f"{text} {line.strip()}".strip()))
        else:
            term, _, text = line.strip().partition("  ")
            entries.append((term, text.strip()))
    return entries


def read_help(program: str, *command: str) -> Help:
    text = subprocess.check_output([program, *command, "--help"], text=True)
    usage, description, *blocks = (block.splitlines() for block in text.split("\n\n"))
    sections = {block[0].rstrip(":"): read_entries(block[1:]) for block in blocks}
    example = sections.pop("Example")[0][0]
    return Help(usage[0].removeprefix("Usage: "), " ".join(description), example, sections)


def read_commands(program: str) -> dict[str, Help]:
    return {name: read_help(program, name) for name, _ in read_help(program).sections["Commands"]}


def option_groups(commands: dict[str, Help]) -> dict[str, dict[tuple[str, str], str]]:
    """Each meaning of each option once, with the commands that take it."""
    takers: dict[str, dict[tuple[str, str], list[str]]] = {}
    for name, page in commands.items():
        for heading, entries in page.sections.items():
            for entry in entries:
                takers.setdefault(heading, {}).setdefault(entry, []).append(name)

    def in_words(names: list[str]) -> str:
        others = [name for name in commands if name not in names]
        if len(others) >= len(names):
            return ", ".join(names)
        return "all but " + ", ".join(others) if others else "all"

    return {
        heading: {entry: in_words(names) for entry, names in group.items()}
        for heading, group in takers.items()
    }


def roff(text: str) -> str:
    return "\\&" + text.replace("\\", "\\e").replace("-", "\\-").replace("^", "\\(ha")


def tagged(term: str, text: str) -> list[str]:
    return [".TP", f"\\fB{roff(term)}\\fR", roff(text)]


def example(text: str) -> list[str]:
    return [".IP", ".EX", roff(text), ".EE"]


def man_page(program: str) -> str:
    overview, commands = read_help(program), read_commands(program)
    lines = [
        '.\\" `make manual` writes this from --help.',
        '.TH STOKESLET 1 "" "stokeslet @VERSION@"',
        ".nh",
        ".ad l",
        ".SH NAME",
        "stokeslet \\- mobility and motion of a rigid body in a viscous fluid",
        ".SH SYNOPSIS",
        roff(overview.usage),
        ".SH DESCRIPTION",
        roff(overview.description),
        *example(overview.example),
        ".SH COMMANDS",
    ]
    for page in commands.values():
        lines += tagged(page.usage, page.description) + example(page.example)
    lines.append(".SH OPTIONS")
    for entry in overview.sections["Options"]:
        lines += tagged(*entry)
    for heading, group in option_groups(commands).items():
        lines.append(f".SS {heading}")
        for (term, text), names in group.items():
            lines += tagged(term, f"{text} [{names}]")
    lines.append(".SH EXIT STATUS")
    for entry in overview.sections["Exit status"]:
        lines += tagged(*entry)
    return "\n".join(lines) + "\n"


def table_row(*cells: str) -> str:
    return "| " + " | ".join(cell.replace("|", "\\|") for cell in cells) + " |"


def markdown(text: str) -> str:
    return re.sub(r"(--[a-z-]+|\*\.vtk|du_i/dx_j)", r"`\1`", text)


def reference(program: str) -> str:
    commands = read_commands(program)
    lines = [(DOCS / "command.md").read_text().partition(MARK)[0] + MARK, "", "## Commands"]
    for name, page in commands.items():
        lines += ["", f"### {name}", "", f"`{page.usage}`", "", markdown(page.description)]
        lines += ["", f"    {page.example}"]
    lines += ["", "## Options"]
    for heading, group in option_groups(commands).items():
        lines += ["", f"### {heading}", "", "| Option | Meaning | Commands |", "|---|---|---|"]
        lines += [
            table_row(f"`{term}`", markdown(text), names) for (term, text), names in group.items()
        ]
    return "\n".join(lines) + "\n"


def pages(program: str) -> dict[Path, str]:
    return {DOCS / "stokeslet.1.in": man_page(program), DOCS / "command.md": reference(program)}


if __name__ == "__main__":
    for path, content in pages(sys.argv[1]).items():
        path.write_text(content)
