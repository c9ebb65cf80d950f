"""What a running text has told its reader so far, so that it says nothing twice."""

from collections.abc import Hashable

from reportgen.analysis.estimates import COUNTED, MATCHED, STRATIFIED, UNADJUSTED, Estimate
from reportgen.document.context import Context, Subject
from reportgen.document.model.text import refer
from reportgen.document.prose.phrases import basis, citing

SAME_ADJUSTMENT = "after the same adjustment"


class Said:
    """A text that must be true when read alone starts with a new one."""

    def __init__(self, size: int | None = None, stands_alone: bool = False) -> None:
        self.tells_multiplicity = stands_alone  # beside each result, and not once for the study
        self.stands_alone = stands_alone  # so "the other exposures" would mean nothing
        self._told: set[Hashable] = set()
        self._owed: dict[str, list[str]] = {}
        self._adjustment: str | None = None
        self._size = size  # of the analysis that the reader has in mind

    def is_new(self, *fact: Hashable) -> bool:
        """Asking records it as told."""
        was_told = fact in self._told
        self._told.add(fact)
        return not was_told

    def forget(self, *fact: Hashable) -> None:
        self._told.discard(fact)

    def owe(self, topic: str, *anchors: str) -> None:
        """Tables and figures for the next sentence on a topic to cite."""
        self._owed.setdefault(topic, []).extend(anchors)

    def citing(self, text: str, *topics: str) -> str:
        """With no topics, all that is still owed."""
        anchors = [anchor for topic in topics or list(self._owed) for anchor in self._owed.pop(topic, ())]
        return citing(text, refer(*anchors))

    def is_current(self, context: Context, subject: Subject, model: str) -> bool:
        return basis(context, subject, model, self.stands_alone) == self._adjustment

    def leave_with(self, context: Context, subject: Subject, model: str) -> None:
        """The analysis that "the same adjustment" would now be taken to mean."""
        self._adjustment = basis(context, subject, model, self.stands_alone)

    def adjustment(self, context: Context, subject: Subject, model: str) -> str | None:
        """The phrase that opens a sentence on this analysis. A study that adjusts nothing needs none."""
        is_repeat = self.is_current(context, subject, model)
        self.leave_with(context, subject, model)
        if model == UNADJUSTED and not context.anything_adjusted:
            return None
        if not is_repeat or model == UNADJUSTED:
            return self._adjustment
        if model == MATCHED:
            return None if context.all_matched else self._adjustment
        return "after the same stratification" if model == STRATIFIED else SAME_ADJUSTMENT

    def analysis(self, context: Context, subject: Subject, row: Estimate, of_one_level: bool = True) -> str | None:
        """The same, with its number of people where that is not what the reader would take it to be."""
        opening, is_known = self.adjustment(context, subject, row.model), row.n == self._size
        if row.model not in COUNTED or row.n != subject.exposure.counts.total:
            self._size = row.n
        model = context.models.one(subject.exposure.id, model=row.model)
        # Where no covariate is missing, the sets that could not contribute have been told with the participants.
        idle = model.unmatched if model and context.case_control and not model.incomplete else 0
        if is_known or row.n + idle == subject.exposure.counts.total:
            return opening
        across = " over all levels" if of_one_level and len(subject.exposure.comparisons) > 1 else ""
        return f"{opening or self._adjustment} ({context.people(row.n)}{across})"
