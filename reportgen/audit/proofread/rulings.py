"""What is decided about one figure."""

from dataclasses import dataclass
from typing import Literal

from reportgen.audit.proofread.candidates import Key
from reportgen.audit.proofread.figures import Printed

Outcome = Literal["right", "mismatch", "stale", "far", "known"]


@dataclass(frozen=True)
class Ruling:
    figure: Printed
    outcome: Outcome
    cause: str = ""  # for a right figure, what about it could not be checked
    nearest: str = ""  # the result in words, at the figure's precision
    matched: tuple[Key, ...] = ()  # the results that a right figure may be
