"""What `verify` found."""

from collections.abc import Sequence
from dataclasses import dataclass, field

MOST_FAILURES = 20  # of one kind


@dataclass
class Verdict:
    failures: list[str] = field(default_factory=list)
    corrections: list[str] = field(default_factory=list)
    checked: list[str] = field(default_factory=list)
    not_checked: list[str] = field(default_factory=list)
    recomputed: list[str] = field(default_factory=list)
    models: list[str] = field(default_factory=list)
    refitted: bool = False

    def fail(self, lines: Sequence[str]) -> None:
        self.failures += lines[:MOST_FAILURES]
        if len(lines) > MOST_FAILURES:
            self.failures.append(f"and {len(lines) - MOST_FAILURES:,} more like these")
