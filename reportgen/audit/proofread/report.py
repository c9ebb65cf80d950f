"""A proof in words."""

import re

from reportgen.audit.proofread.judging import Proof
from reportgen.audit.proofread.rulings import Ruling
from reportgen.textfiles import UNPRINTABLE

MOST_LINES = 200
FAR = "Far from every result (if these are from other studies, list them in a file for --known)"


def printable(text: str) -> str:
    """A manuscript's or a label's control characters must not reach the terminal."""
    return UNPRINTABLE.sub("\ufffd", re.sub(r"[\t\n\r\u2028\u2029]", " ", text))


def line(ruling: Ruling) -> str:
    nearest = ruling.nearest and {"stale": "now ", "far": "nearest: "}.get(ruling.outcome, "") + ruling.nearest
    told = "; ".join(filter(None, (ruling.cause, nearest)))
    return f"{ruling.figure.place}: “{ruling.figure.text}”" + (f": {told}" if told else "")


def shortened(lines: list[str], most: int = MOST_LINES) -> list[str]:
    return lines if len(lines) <= most else [*lines[:most], f"and {len(lines) - most:,} more"]


def summary(proof: Proof, strict: bool) -> str:
    if not proof.rulings:
        return "FAILED: no estimate with its interval, and no “n of N (%)”, was found, so nothing was checked"
    counts = {
        "right": proof.having("right"),
        "mismatched": proof.having("mismatch"),
        "stale": proof.having("stale"),
        "far from every result": proof.having("far"),
        "known": proof.having("known"),
    }
    told = ", ".join(f"{len(found):,} {name}" for name, found in counts.items() if found)
    checked = f"checked {len(proof.rulings):,} figure{'' if len(proof.rulings) == 1 else 's'}: {told}"
    if not (counts["right"] or counts["mismatched"] or counts["stale"]):
        return f"FAILED: {checked}. None is among the results, so check that they are this study's"
    return checked if proof.passes(strict) else f"FAILED: {checked}"


def sections(proof: Proof) -> dict[str, list[str]]:
    found = {
        "Mismatches": [line(ruling) for ruling in proof.having("mismatch")],
        "Stale": [line(ruling) for ruling in proof.having("stale")],
        FAR: [line(ruling) for ruling in proof.having("far")],
        "Marked as known, but not in the manuscript": [f"“{entry.text}”" for entry in proof.unused],
        "Checked in part": [line(ruling) for ruling in proof.having("right") if ruling.cause],
        "Not read": list(proof.unread),
    }
    return {title: list(map(printable, shortened(lines))) for title, lines in found.items() if lines}
