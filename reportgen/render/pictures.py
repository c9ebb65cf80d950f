"""A drawing as PDF or PNG, through matplotlib."""

import contextlib
import functools
import io
import tempfile
import warnings
import zlib
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib import font_manager, ft2font
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Polygon
from matplotlib.text import Text
from matplotlib.transforms import Affine2D

from reportgen.document.model import fonts
from reportgen.document.model.drawing import Drawing, Label, Line, Mark

DOTS_PER_INCH = 300
_SAVING: dict[str, dict[str, Any]] = {
    "pdf": {"metadata": {"CreationDate": None}},
    "png": {"pil_kwargs": {"compress_type": zlib.Z_RLE}},  # much the quickest for flat colour
}
_ALIGNMENT = {"start": "left", "middle": "center", "end": "right"}


@contextlib.contextmanager
def _cut_down_fonts(characters: set[str]) -> Iterator[dict[fonts.Face, str]]:
    """Family names for the bundled faces, cut down once; matplotlib would cut the whole face for every PDF."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        entries = {}
        for face in (fonts.SANS, fonts.SANS_BOLD, fonts.FALLBACK):
            if face == fonts.FALLBACK and characters <= fonts.advances(fonts.SANS).keys():
                continue
            path = Path(folder, face.path.name)
            path.write_bytes(fonts.subset(face, {*characters, *"lp"}))  # matplotlib measures lines by "lp"
            entries[face] = font_manager.FontEntry(fname=str(path), name=f"{path.parent.name} {path.stem}")
        font_manager.fontManager.ttflist += entries.values()
        try:
            yield {face: entry.name for face, entry in entries.items()}
        finally:
            for entry in entries.values():
                font_manager.fontManager.ttflist.remove(entry)


@functools.cache
def _system_family(character: str) -> str | None:
    for entry in sorted(font_manager.fontManager.ttflist, key=lambda entry: entry.fname):
        try:
            if "Last Resort" not in entry.name and ft2font.FT2Font(entry.fname).get_char_index(ord(character)):
                return entry.name
        except (OSError, RuntimeError):
            continue
    return None


def _artist(mark: Mark, families: Mapping[fonts.Face, str]) -> Text | Line2D | Polygon:
    if isinstance(mark, Label):
        bundled = families[fonts.SANS_BOLD if mark.bold else fonts.SANS], families.get(fonts.FALLBACK)
        names = dict.fromkeys(filter(None, [*bundled, *map(_system_family, fonts.without_glyphs(mark.text))]))
        text = Text(mark.x, mark.y, mark.text, color=mark.colour, parse_math=False)
        text.set(fontsize=mark.size, fontfamily=list(names), ha=_ALIGNMENT[mark.anchor])
        return text
    if isinstance(mark, Line):
        x, y = zip(*mark.points, strict=True)
        line = Line2D(x, y, linewidth=mark.width, color=mark.colour, solid_capstyle="butt")
        line.set(dashes=(4, 4) if mark.dashed else (None, None))
        return line
    return Polygon(mark.points, facecolor=mark.fill, edgecolor=mark.outline or "none", linewidth=0.6)


def pictures(drawings: Mapping[str, Drawing], formats: Sequence[str]) -> dict[tuple[str, str], bytes]:
    """The file of each named drawing in each format."""
    labels = [mark.text for drawing in drawings.values() for mark in drawing.marks if isinstance(mark, Label)]
    files = {}
    # The user's matplotlibrc must not change the bytes; missing glyphs are reported once, by the build.
    with matplotlib.rc_context(), warnings.catch_warnings(), _cut_down_fonts(set("".join(labels))) as families:
        matplotlib.rcdefaults()
        matplotlib.rcParams["pdf.fonttype"] = 42
        warnings.filterwarnings("ignore", "Glyph .* missing")
        for name, drawing in drawings.items():
            figure = Figure(figsize=(drawing.width / 72, drawing.height / 72))
            points = Affine2D().translate(0, -drawing.height).scale(1 / 72, -1 / 72) + figure.dpi_scale_trans
            for mark in drawing.marks:
                figure.add_artist(_artist(mark, families)).set(transform=points, zorder=1, clip_on=False)
            for extension in formats:
                file = io.BytesIO()
                figure.savefig(file, format=extension, dpi=DOTS_PER_INCH, **_SAVING[extension])
                files[name, extension] = file.getvalue()
    return files
