"""How wide a table's text will be, in the type that each format sets it in."""

import functools
from collections.abc import Mapping
from dataclasses import dataclass

from reportgen.document.model import fonts

_FIXED_PITCH = 0.61


@dataclass(frozen=True, eq=False)  # hashed by identity, so that widths can be cached
class Metrics:
    size: float
    regular: Mapping[str, float]  # the width of each character, in ems
    bold: Mapping[str, float]
    slack: float
    code_pitch: float

    def width(self, text: str, bold: bool = False, code: bool = False) -> float:
        """In points."""
        advances = self.bold if bold else self.regular
        ems = self.code_pitch * len(text) if code else sum(advances.get(character, 1.0) for character in text)
        return self.slack * self.size * ems


@functools.cache
def bundled() -> Metrics:
    """For HTML and the PDF, and for LaTeX, which sets a wider face smaller."""
    return Metrics(8.5, fonts.advances(fonts.SANS), fonts.advances(fonts.SANS), fonts.WIDTH_SLACK, 0.53)


@functools.cache
def word_processor(size: float) -> Metrics:
    """The reader's machine may lack any family, so room is left for the widest of the usual stand-ins."""
    bold = fonts.FALLBACK._replace(file="mpl-data/fonts/ttf/DejaVuSans-Bold.ttf")
    return Metrics(size, fonts.advances(fonts.FALLBACK), fonts.advances(bold), 1.0, _FIXED_PITCH)
