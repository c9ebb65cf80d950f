"""The fonts that come with reportgen's dependencies, and their metrics."""

import functools
import importlib.util
import unicodedata
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

import uharfbuzz as harfbuzz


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
    loaded = harfbuzz.Face(face.path.read_bytes())
    font = harfbuzz.Font(loaded)
    return {chr(c): font.get_glyph_h_advance(font.get_nominal_glyph(c)) / loaded.upem for c in loaded.unicodes}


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


def subset(face: Face, characters: Iterable[str]) -> bytes:
    """The face with only these characters, as TrueType."""
    wanted = harfbuzz.SubsetInput()
    wanted.flags = harfbuzz.SubsetFlags.NO_HINTING | harfbuzz.SubsetFlags.NOTDEF_OUTLINE
    wanted.unicode_set.update(map(ord, characters))
    # Layout tables are large and buy only kerning, except in the fallback, where Arabic needs them to join.
    dropped = [b"BASE", b"MATH", b"FFTM", *([] if face == FALLBACK else [b"GSUB", b"GPOS", b"GDEF"])]
    wanted.drop_table_tag_set.update(map(int.from_bytes, dropped))
    content: bytes = harfbuzz.subset(harfbuzz.Face(face.path.read_bytes()), wanted).blob.data
    return content
