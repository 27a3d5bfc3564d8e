"""The results, as Markdown."""

from statistics import median

from detectors import Verdict

Row = dict[str, Verdict]  # by detector; one that was not run is absent


def is_caught(row: Row) -> bool:
    """The baseline is there for comparison, and is no part of the harness."""
    return any(verdict.caught for detector, verdict in row.items() if detector != "baseline")


def cell(verdict: Verdict | None) -> str:
    if verdict is None:
        return "not run"
    return f"{verdict.seconds:.2f}" if verdict.caught else "missed"


def line(cells: list[str]) -> str:
    return "| " + " | ".join(text.replace("|", "\\|") for text in cells) + " |"


def each_mutant(rows: dict[str, Row], detectors: list[str]) -> list[str]:
    return [
        line(["Fault", *detectors]),
        "|---" * (len(detectors) + 1) + "|",
        *(line([name, *(cell(row.get(d)) for d in detectors)]) for name, row in rows.items()),
    ]


def summary(rows: dict[str, Row], detectors: list[str]) -> list[str]:
    lines = [line(["Detector", "Caught", "Median s", "Slowest s"]), "|---" * 4 + "|"]
    for detector in detectors:
        tried = [row[detector] for row in rows.values() if detector in row]
        times = [verdict.seconds for verdict in tried if verdict.caught]
        figures = [f"{median(times):.2f}", f"{max(times):.2f}"] if times else ["", ""]
        lines.append(line([detector, f"{len(times)} of {len(tried)}", *figures]))
    caught = sum(map(is_caught, rows.values()))
    lines.append(line(["the harness", f"{caught} of {len(rows)} ({caught / len(rows):.1%})", "", ""]))
    return lines


def survivors(rows: dict[str, Row]) -> list[str]:
    names = sorted(name for name, row in rows.items() if not is_caught(row))
    return [f"Survivors: {len(names)}", "", *(f"- {name}" for name in names)]
