"""Builds the harness's programs round one changed engine file, away from the source tree."""

import shutil
import subprocess
from dataclasses import dataclass
from pathlib import Path

from mutant import Mutant


def machine_code(card: Path, file: str) -> bytes | None:
    """The file, optimised and with no line numbers; None if it does not compile."""
    done = subprocess.run(
        ["clang", "-std=c11", "-O2", "-ffreestanding", "-fbuiltin", "-w", "-I.", "-Iinclude",
         "-c", file, "-o", "-"],
        cwd=card, capture_output=True,
    )
    return done.stdout if done.returncode == 0 else None


@dataclass(frozen=True)
class Workshop:
    build: Path
    card: Path

    def prepare(self, mutant: Mutant, folder: Path) -> None:
        """Lays the folder out as an installation, with a changed copy of the engine in it."""
        shutil.copytree(self.card, folder / "card", ignore=shutil.ignore_patterns("tests"))
        source = folder / "card" / mutant.file
        source.write_text(mutant.apply(source.read_text()))
        (folder / "share").symlink_to(self.build / "share")
        (folder / "bin").mkdir()

    def changes_the_code(self, mutant: Mutant, folder: Path) -> bool:
        """False for a mutant that does not compile, or compiles to the engine as it was."""
        changed = machine_code(folder / "card", mutant.file)
        return changed is not None and changed != machine_code(self.card, mutant.file)

    def program(self, name: str, mutant: Mutant, folder: Path) -> Path:
        """Builds cardproof or a fuzzer, if it is not built yet."""
        output = folder / "bin" / name
        if not output.exists():
            done = subprocess.run(
                [self.build / "fuzz" / "relink", name, output, folder / "card", mutant.file],
                capture_output=True, text=True,
            )
            if done.returncode != 0:
                raise RuntimeError(f"{mutant.name}: cannot build {name}:\n{done.stderr}")
        return output
