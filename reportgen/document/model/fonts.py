"""The fonts that come with reportgen's dependencies, and their metrics."""

import functools
import importlib.util
import io
import unicodedata
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from fontTools.ttLib import TTFont


class Face(NamedTuple):
    family: str
    package: str
    file: str
    bold: bool = False
    italic: bool = False

    @property
    def path(self) -> Path:
        # Located without importing, since matplotlib alone takes half a second.
        found = importlib.util.find_spec(self.package)
        assert found and found.origin
        return Path(found.origin).parent / self.file


SERIF = Face("Report Serif", "font_source_serif_pro", "files/SourceSerifPro-Regular.ttf")
SANS = Face("Report Sans", "font_source_sans_pro", "files/SourceSansPro-Regular.ttf")
SANS_BOLD = SANS._replace(file="files/SourceSansPro-Semibold.ttf", bold=True)
FALLBACK = Face("Report Fallback", "matplotlib", "mpl-data/fonts/ttf/DejaVuSans.ttf")
FACES = (
    SERIF,
    SERIF._replace(file="files/SourceSerifPro-It.ttf", italic=True),
    SERIF._replace(file="files/SourceSerifPro-Semibold.ttf", bold=True),
    SANS,
    SANS._replace(file="files/SourceSansPro-It.ttf", italic=True),
    SANS_BOLD,
)


WIDTH_SLACK = 1.08


@functools.cache
def advances(face: Face) -> dict[str, float]:
    """The width of each character in the face, in ems."""
    with TTFont(face.path, lazy=True) as font:
        widths, em = font["hmtx"].metrics, font["head"].unitsPerEm
        return {chr(point): widths[glyph][0] / em for point, glyph in font.getBestCmap().items()}


def text_width(text: str, size: float) -> float:
    """In points, with room for bold type and for the wider faces that other programs substitute."""
    widths = advances(SANS)
    return WIDTH_SLACK * size * sum(widths.get(character, 1.0) for character in text)


def wrap(text: str, size: float, width: float) -> list[str]:
    lines = [""]
    for word in text.split(" "):
        if lines[-1] and text_width(f"{lines[-1]} {word}", size) <= width:
            lines[-1] += f" {word}"
            continue
        if lines[-1]:
            lines.append("")
        for character in word:
            if text_width(lines[-1] + character, size) > width:
                lines.append("")
            lines[-1] += character
    return lines


def without_glyphs(characters: Iterable[str]) -> list[str]:
    """The visible characters that no bundled font has."""
    visible = {c for c in characters if unicodedata.category(c) not in ("Cc", "Cf")}
    return sorted(c for c in visible if c not in advances(SANS) and c not in advances(FALLBACK))


def subset(face: Face, characters: Iterable[str], flavor: str | None = None) -> bytes:
    """The face with only these characters."""
    from fontTools.subset import Options, Subsetter

    options = Options(hinting=False, notdef_outline=True)
    options.drop_tables += ["BASE", "MATH", "FFTM"]
    # Layout tables are slow to cut and buy only kerning, except in the fallback, where Arabic needs them to join.
    options.drop_tables += ["GSUB", "GPOS", "GDEF"] * (face != FALLBACK)
    with TTFont(face.path, lazy=True, recalcTimestamp=False, recalcBBoxes=False) as font:
        subsetter = Subsetter(options)
        subsetter.populate(unicodes=sorted(map(ord, characters)))
        subsetter.subset(font)
        font.flavor = flavor
        file = io.BytesIO()
        font.save(file)
    return file.getvalue()
