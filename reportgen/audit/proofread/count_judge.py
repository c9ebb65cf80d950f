"""Ruling on a printed "n of N (%)"."""

import numpy as np

from reportgen.analysis.results import Results
from reportgen.audit.proofread.candidates import Key
from reportgen.audit.proofread.causes import SWAPPED, is_one_slip, slip
from reportgen.audit.proofread.figures import PrintedCount
from reportgen.audit.proofread.rulings import Ruling
from reportgen.audit.proofread.shares import Share, is_survey, shares
from reportgen.core.arrays import Flags

# Counts are near if both are within this share of a result's, or within one person.
NEAR = 0.02
UNRECORDED = "the counts are right, but the results do not hold this weighted percentage"


class CountJudge:
    def __init__(self, results: Results) -> None:
        self._weighted = is_survey(results)
        self._by_pair: dict[tuple[float, float], list[Share]] = {}
        self._by_key: dict[Key, Share] = {}
        for share in shares(results):
            self._by_pair.setdefault((share.part, share.whole), []).append(share)
            self._by_key.setdefault(share.key, share)
        self._pairs = np.array(list(self._by_pair), float).reshape(-1, 2)

    def rule(self, figure: PrintedCount) -> Ruling:
        part, whole, percent = figure.numbers
        if same := self._by_pair.get((part.value, whole.value)):
            if right := [share.key for share in same if any(map(percent.fits, share.percentages))]:
                return Ruling(figure, "right", matched=tuple(right))
            unrecorded = [share.key for share in same if share.unrecorded]
            if unrecorded and all(share.weighted is None for share in same):
                return Ruling(figure, "right", UNRECORDED, matched=tuple(unrecorded))
            share = next((share for share in same if share.weighted is not None), same[0])
            cause = f"{slip(percent, share.percentages[0])} in the percentage"
            return Ruling(figure, "mismatch", cause, _told(figure, share))
        offsets = np.abs(self._pairs - (part.value, whole.value))
        worked_out = 100 * part.value / whole.value
        if not percent.fits(worked_out):
            if ruling := self._miscopied(figure, offsets.min(axis=1) == 0):
                return ruling
            if figure.sure and not self._weighted:
                cause = f"the percentage does not follow from the counts, which give {percent.like(worked_out)}%"
                return Ruling(figure, "mismatch", cause)
        elif not figure.cited:
            near = np.flatnonzero((offsets <= np.maximum(1, NEAR * self._pairs)).all(axis=1))
            if near.size:
                share = self._at(int(near[np.argmin(offsets[near].sum(axis=1))]))[0]
                cause = "close to a result, so perhaps from an earlier analysis"
                return Ruling(figure, "mismatch", cause, _told(figure, share))
            if ruling := self._miscopied(figure, offsets[:, 0] == 0):
                return ruling
            for share in (self._at(int(index))[0] for index in np.flatnonzero(offsets[:, 0] == 0)):
                if share.part > 9 and slip(whole, share.whole) == SWAPPED:  # and the percentage was worked out from it
                    return Ruling(figure, "mismatch", f"{SWAPPED} in the total", _told(figure, share))
        return Ruling(figure, "far")

    def current(self, figure: PrintedCount, keys: tuple[Key, ...]) -> str:
        """The present value of what a figure used to be."""
        return next((_told(figure, self._by_key[key]) for key in keys if key in self._by_key), "")

    def _at(self, index: int) -> list[Share]:
        return self._by_pair[tuple(self._pairs[index].tolist())]

    def _miscopied(self, figure: PrintedCount, among: Flags) -> Ruling | None:
        """One count and the percentage are a result's."""
        part, whole, percent = figure.numbers
        for index in np.flatnonzero(among):
            for share in self._at(int(index)):
                wrong, value = (whole, share.whole) if share.part == part.value else (part, share.part)
                convincing = is_one_slip(wrong, value) or percent.significant >= 3
                if share.part and convincing and any(map(percent.fits, share.percentages)):
                    cause = f"{slip(wrong, value)} in the {'total' if wrong is whole else 'count'}"
                    return Ruling(figure, "mismatch", cause, _told(figure, share))
        return None


def _told(figure: PrintedCount, share: Share) -> str:
    percent = figure.numbers[2].like(share.percentages[0])
    return f"{share.name}: {share.part:,} of {share.whole:,} ({percent}%)"
