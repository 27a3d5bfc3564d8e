"""Faults to seed into the engine: the named ones, and mechanical ones sampled by seed."""

import random
import re
import tomllib
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Mutant:
    """Replaces the characters from start to end of one source file."""

    name: str
    file: str  # from the top of card/
    start: int
    end: int
    new: str

    def apply(self, source: str) -> str:
        return source[: self.start] + self.new + source[self.end :]


class BadFault(Exception):
    """A named fault no longer fits the engine's source."""


def named(card: Path, catalogue: Path) -> list[Mutant]:
    mutants = []
    for part, faults in tomllib.loads(catalogue.read_text()).items():
        for name, fault in faults.items():
            pattern = r"\s*".join(map(re.escape, "".join(fault["old"].split())))
            found = list(re.finditer(pattern, (card / fault["file"]).read_text()))
            if len(found) != 1:
                raise BadFault(
                    f"{catalogue}: {part}.{name}: 'old' occurs {len(found)} times"
                    f" in card/{fault['file']}, and must occur once"
                )
            mutants.append(Mutant(f"{part}/{name}", fault["file"], *found[0].span(), fault["new"]))
    return mutants


FLIPS = {"==": "!=", "!=": "==", "<": ">=", ">=": "<", ">": "<=", "<=": ">"}
NOT_CODE = re.compile(r'/\*.*?\*/|"[^"\n]*"|^#[^\n]*|^_Static_assert[^;]*;', re.S | re.M)
COMPARISON = re.compile(r"(?<=\s)(==|!=|<=|>=|<|>)(?=\s)")
CONSTANT = re.compile(r"\b(0x[0-9A-F]+|\d+)(?=U?\b)")
# A call or an assignment; or a return that is the whole body of an `if`.
STATEMENT = re.compile(
    r"(?<=[;{})]\n)\s+([*(]*[a-z][\w.>\[\]-]*(?:\(| [-+|&^]?= |\+\+|--)[^;{]*;)"
    r"|(?<=\)\n)\s+(return [^;]*;)"
)


def edits(code: str) -> Iterator[tuple[int, int, str]]:
    for match in COMPARISON.finditer(code):
        yield *match.span(), FLIPS[match[0]]
    for match in CONSTANT.finditer(code):
        value = int(match[0], 0)
        # One change for each constant, so that constants do not crowd out the other kinds.
        changed = value - 1 if value and match.start() % 2 else value + 1
        yield *match.span(), f"0x{changed:02X}" if "x" in match[0] else str(changed)
    for match in STATEMENT.finditer(code):
        yield *match.span(match.lastindex or 0), ";"


def mechanical(card: Path, seed: int) -> list[Mutant]:
    """Every flipped comparison, dropped statement and constant off by one, in a seeded order."""
    mutants = []
    for path in sorted(card.glob("*/*.c")):
        if path.parent.name == "tests":
            continue
        source = path.read_text()
        file = str(path.relative_to(card))
        code = NOT_CODE.sub(lambda match: re.sub(r"[^\n]", " ", match[0]), source)
        for start, end, new in edits(code):
            line = source.count("\n", 0, start) + 1
            column = start - source.rfind("\n", 0, start)
            old = " ".join(source[start:end].split())
            change = f"drop `{old}`" if new == ";" else f"`{old}` to `{new}`"
            mutants.append(Mutant(f"{file}:{line}:{column} {change}", file, start, end, new))
    random.Random(seed).shuffle(mutants)
    return mutants
