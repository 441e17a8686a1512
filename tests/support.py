"""Short ways to write a score in a test, and to ask about it."""

import subprocess
import sys
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import humc

ROOT = Path(__file__).parent.parent
CORPUS = ROOT / "corpus"
GRAMMARS = ROOT / "grammars"


class Run(NamedTuple):
    status: int
    out: str
    err: str


def score(*records):
    """Records whose fields are parted by " | ", terminated unless the last record does that."""
    lines = [record.replace(" | ", "\t") for record in records]
    last = next(line for line in reversed(lines) if not line.startswith("!!"))
    fields = last.split("\t")
    joined = sum(pair == ("*v", "*v") for pair in pairwise(fields))
    if width := len(fields) + fields.count("*^") - fields.count("*-") - joined:
        lines.append("\t".join(["*-"] * width))
    return "\n".join(lines) + "\n"


def chant(body, *headers):
    return "".join(f"{header};\n" for header in headers or ["name: Test"]) + f"%%\n{body}\n"


def codes(text, **options):
    return [found.code for found in humc.check(text=text, **options)]


def places(text, **options):
    return [(found.code, found.line, found.column) for found in humc.check(text=text, **options)]


def data(text, column=0):
    """One column's data tokens."""
    return [line.split("\t")[column] for line in text.splitlines() if line[0] not in "*!"]


def translated(to, tokens, source="kern", tonic="*C:", **options):
    result = humc.translate(text=score(f"**{source}", tonic, *tokens), to=to, **options)
    assert result.text, result.diagnostics
    return data(result.text)


def process(*arguments, **options):
    """humc as a process of its own."""
    command = [sys.executable, "-m", "humc", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, check=False, **options)
