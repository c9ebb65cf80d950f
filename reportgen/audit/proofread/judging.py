"""Every figure of a manuscript against the results, and against earlier results if there are any."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass
from pathlib import Path

from reportgen.analysis.results import Results
from reportgen.audit.proofread.candidates import Key
from reportgen.audit.proofread.count_judge import CountJudge
from reportgen.audit.proofread.estimate_judge import EstimateJudge
from reportgen.audit.proofread.figures import Printed, PrintedCount, identity
from reportgen.audit.proofread.known import Known
from reportgen.audit.proofread.readers import read_manuscript
from reportgen.audit.proofread.rulings import Outcome, Ruling
from reportgen.audit.proofread.scanning import figures_in


class Judge:
    def __init__(self, results: Results) -> None:
        self._estimates, self._counts = EstimateJudge(results), CountJudge(results)

    def rule(self, figure: Printed) -> Ruling:
        return self._counts.rule(figure) if isinstance(figure, PrintedCount) else self._estimates.rule(figure)

    def current(self, figure: Printed, keys: tuple[Key, ...]) -> str:
        if isinstance(figure, PrintedCount):
            return self._counts.current(figure, keys)
        return self._estimates.current(figure, keys)


@dataclass(frozen=True)
class Proof:
    rulings: tuple[Ruling, ...]
    unread: tuple[str, ...] = ()
    unused: tuple[Known, ...] = ()  # marked as known, but no longer in the manuscript

    def having(self, outcome: Outcome) -> list[Ruling]:
        return [ruling for ruling in self.rulings if ruling.outcome == outcome]

    def passes(self, strict: bool = False) -> bool:
        wrong = self.having("mismatch") or self.having("stale") or (strict and self.having("far"))
        return bool(self.having("right")) and not wrong


def rulings(
    figures: Iterable[Printed], judge: Judge, previous: Judge | None = None, known: Collection[Known] = ()
) -> list[Ruling]:
    marked, found = {entry.identity for entry in known}, []
    for figure in figures:
        ruling = judge.rule(figure)
        if ruling.outcome != "right":
            if identity(figure) in marked:
                ruling = Ruling(figure, "known")
            elif previous and (earlier := previous.rule(figure)).outcome == "right" and _is_telling(figure):
                now = judge.current(figure, earlier.matched)
                gone = f"no longer among the results; {previous.current(figure, earlier.matched)} in the earlier ones"
                ruling = Ruling(figure, "stale", "" if now else gone, now)
        if figure.sure or ruling.outcome != "far":
            found.append(ruling)
    # In a row of bare numbers, every three are tried. Those that overlap a right three are no figure.
    taken = {spot for ruling in found if ruling.outcome == "right" for spot in _spots(ruling.figure)}
    return [each for each in found if each.outcome == "right" or each.figure.sure or not _spots(each.figure) & taken]


def _spots(figure: Printed) -> set[tuple[str, int]]:
    return {(figure.place, number.end) for number in figure.numbers if number}


def _is_telling(figure: Printed) -> bool:
    """A lone number from another study may equal an earlier result by chance."""
    return not figure.cited or figure.numbers[1] is not None


def proofread(path: Path, results: Results, previous: Results | None = None, known: Collection[Known] = ()) -> Proof:
    manuscript = read_manuscript(path)
    figures = figures_in(manuscript.passages, path)
    found = rulings(figures, Judge(results), Judge(previous) if previous else None, known)
    printed = set(map(identity, figures))
    return Proof(tuple(found), manuscript.unread, tuple(entry for entry in known if entry.identity not in printed))
