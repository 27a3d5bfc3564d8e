"""Seeds faults into a scratch copy of card/, and reports what catches each, in CPU seconds.

Exits with 1 if a named fault, or more than 5% of the mechanical ones, is caught by nothing.
"""

import argparse
import json
import os
import sys
import tempfile
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import asdict
from itertools import islice
from pathlib import Path

import tables
from detectors import DETECTORS, Trial, Verdict
from mutant import BadFault, Mutant, mechanical, named
from workshop import Workshop

HERE = Path(__file__).resolve().parent
CARD = HERE.parent.parent / "card"
MECHANICAL_TARGET = 0.95
CONTROL = Mutant("the engine as it is", "core/state.c", 0, 0, "")
CONTROL_SECONDS = 4


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="ci/mutants", description=__doc__)
    add = parser.add_argument
    add("--mechanical", type=int, metavar="N", help="sample N mechanical faults, not the named ones")
    add("--only", action="append", metavar="TEXT", help="only faults with TEXT in their name")
    add("--detectors", nargs="+", choices=DETECTORS, default=list(DETECTORS))
    add("--survivors-only", nargs="+", choices=DETECTORS, default=[], metavar="DETECTOR",
        help="give these detectors only the faults that the earlier ones missed")
    add("--seconds", type=float, default=60, help="the fuzzer's budget for each fault (60)")
    add("--baseline-seconds", type=float, default=60, help="the crash-only fuzzer's (60)")
    add("--seed", type=int, default=1, help="for the sample and the fuzzers (1)")
    add("--jobs", type=int, default=os.cpu_count())
    add("--resume", type=Path, metavar="FILE", help="keep verdicts here, and reuse those it has")
    add("--list", action="store_true", help="only list the faults")
    return parser.parse_args()


class Campaign:
    def __init__(self, options: argparse.Namespace) -> None:
        self.options = options
        self.workshop = Workshop(Path(os.environ["CARDPROOF_BUILD"]).resolve(), CARD)
        self.known: dict[tuple[str, str], Verdict] = {}
        if options.resume and options.resume.exists():
            for entry in map(json.loads, options.resume.read_text().splitlines()):
                self.known[entry["fault"], entry["detector"]] = Verdict(**entry["verdict"])

    @contextmanager
    def trial(self, mutant: Mutant) -> Iterator[Trial]:
        with tempfile.TemporaryDirectory(prefix="cardproof-mutant-") as folder:
            self.workshop.prepare(mutant, Path(folder))
            yield Trial(self.workshop, mutant, Path(folder), self.options.seed)

    def is_real(self, mutant: Mutant) -> bool:
        with self.trial(mutant) as trial:
            return self.workshop.changes_the_code(mutant, trial.folder)

    def choose(self) -> list[Mutant]:
        if self.options.mechanical:
            real = filter(self.is_real, mechanical(CARD, self.options.seed))
            mutants = list(islice(real, self.options.mechanical))
        else:
            mutants = named(CARD, HERE / "faults.toml")
        parts = self.options.only or [""]
        return [mutant for mutant in mutants if any(part in mutant.name for part in parts)]

    def check_control(self) -> None:
        """A detector that blames the sound engine would seem to catch everything."""
        seconds = min(CONTROL_SECONDS, self.options.seconds, self.options.baseline_seconds)
        with self.trial(CONTROL) as trial:
            for detector in self.options.detectors:
                if trial.judge(detector, seconds).caught:
                    raise RuntimeError(f"'{detector}' fails on {CONTROL.name}")

    def judge(self, trial: Trial, detector: str) -> Verdict:
        name = trial.mutant.name
        if (name, detector) in self.known:
            return self.known[name, detector]
        options = self.options
        budget = options.baseline_seconds if detector == "baseline" else options.seconds
        verdict = trial.judge(detector, budget)
        print(f"{name}: {detector}: {tables.cell(verdict)}", file=sys.stderr)
        if options.resume:
            entry = {"fault": name, "detector": detector, "verdict": asdict(verdict)}
            with options.resume.open("a") as file:
                file.write(json.dumps(entry) + "\n")
        return verdict

    def examine(self, mutant: Mutant) -> tables.Row:
        row: tables.Row = {}
        with self.trial(mutant) as trial:
            for detector in self.options.detectors:
                if detector not in self.options.survivors_only or not tables.is_caught(row):
                    row[detector] = self.judge(trial, detector)
        return row


def main() -> int:
    options = parse_arguments()
    campaign = Campaign(options)
    mutants = campaign.choose()
    if not mutants:
        raise RuntimeError("no fault matches")
    if options.list:
        print("\n".join(mutant.name for mutant in mutants))
        return 0

    campaign.check_control()
    with ThreadPoolExecutor(options.jobs) as pool:
        rows = dict(zip((mutant.name for mutant in mutants), pool.map(campaign.examine, mutants)))

    sections = [
        tables.each_mutant(rows, options.detectors),
        tables.summary(rows, options.detectors),
        tables.survivors(rows),
    ]
    print("\n\n".join("\n".join(section) for section in sections))
    caught = sum(map(tables.is_caught, rows.values())) / len(rows)
    return 0 if caught >= (MECHANICAL_TARGET if options.mechanical else 1) else 1


if __name__ == "__main__":
    try:
        sys.exit(main())
    except (BadFault, RuntimeError, OSError) as error:
        print(f"ci/mutants: {error}", file=sys.stderr)
        sys.exit(2)
