"""A drawing as PDF or PNG, through matplotlib."""

import contextlib
import functools
import io
import tempfile
import warnings
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
from matplotlib import font_manager, ft2font
from matplotlib.artist import Artist
from matplotlib.backend_bases import RendererBase
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.path import Path as Outline
from matplotlib.transforms import Affine2D

from reportgen.document.model import fonts
from reportgen.document.model.drawing import Drawing, Label, Line
from reportgen.render import png

DOTS_PER_INCH = 300


@contextlib.contextmanager
def _cut_down_fonts(characters: set[str]) -> Iterator[dict[fonts.Face, str]]:
    """Family names for the bundled faces, cut down once; matplotlib would cut the whole face for every PDF."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        entries = {}
        for face in (fonts.SANS, fonts.SANS_BOLD, fonts.FALLBACK):
            if face == fonts.FALLBACK and characters <= fonts.advances(fonts.SANS).keys():
                continue
            path = Path(folder, face.path.name)
            path.write_bytes(fonts.subset(face, characters))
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


class _Typesetter:
    """Each label's font and width, kept since the figures of one report share many labels."""

    def __init__(self, families: Mapping[fonts.Face, str]) -> None:
        self._families = families
        self._fonts: dict[tuple[tuple[str, ...], float], FontProperties] = {}
        self._widths: dict[tuple[str, FontProperties, type], float] = {}

    def font(self, label: Label) -> FontProperties:
        bundled = self._families[fonts.SANS_BOLD if label.bold else fonts.SANS], self._families.get(fonts.FALLBACK)
        names = tuple(dict.fromkeys(filter(None, [*bundled, *map(_system_family, fonts.without_glyphs(label.text))])))
        if (names, label.size) not in self._fonts:
            self._fonts[names, label.size] = FontProperties(family=list(names), size=label.size)
        return self._fonts[names, label.size]

    def indent(self, label: Label, renderer: RendererBase) -> float:
        """From its anchor back to its start, in the renderer's units."""
        if label.anchor == "start":
            return 0
        key = label.text, self.font(label), type(renderer)
        if key not in self._widths:
            self._widths[key] = renderer.get_text_width_height_descent(label.text, key[1], ismath=False)[0]
        return self._widths[key] / (2 if label.anchor == "middle" else 1)


class _Marks(Artist):
    """A whole drawing. An artist for each mark would lay out every label once more."""

    def __init__(self, drawing: Drawing, typesetter: _Typesetter) -> None:
        super().__init__()
        self._drawing, self._typesetter = drawing, typesetter

    def draw(self, renderer: RendererBase) -> None:
        scale = np.asarray(renderer.points_to_pixels(1)).item()
        to_canvas = Affine2D().translate(0, -self._drawing.height).scale(scale, -scale)
        for mark in self._drawing.marks:
            pen = renderer.new_gc()
            if isinstance(mark, Label):
                x, y = to_canvas.transform((mark.x, mark.y))
                y = renderer.get_canvas_width_height()[1] - y if renderer.flipy() else y
                pen.set_foreground(mark.colour)
                x -= self._typesetter.indent(mark, renderer)
                renderer.draw_text(pen, x, y, mark.text, self._typesetter.font(mark), 0)
            elif isinstance(mark, Line):
                pen.set_foreground(mark.colour)
                pen.set_linewidth(mark.width)
                pen.set_dashes(0, [4 * mark.width] * 2 if mark.dashed else None)
                renderer.draw_path(pen, Outline(mark.points), to_canvas)
            else:
                pen.set_foreground(mark.outline or mark.fill)
                pen.set_linewidth(0.6 if mark.outline else 0)
                pen.set_joinstyle("miter")
                outline = Outline([*mark.points, mark.points[0]], closed=True)
                renderer.draw_path(pen, outline, to_canvas, to_rgba(mark.fill))
            pen.restore()


def _save(figure: Figure, extension: str) -> bytes:
    file = io.BytesIO()
    if extension == "pdf":
        figure.savefig(file, format="pdf", metadata={"CreationDate": None})
        return file.getvalue()
    canvas: Any = FigureCanvasAgg(figure)
    canvas.draw()
    return png.encoded(np.asarray(canvas.buffer_rgba()), DOTS_PER_INCH)


def pictures(drawings: Mapping[str, Drawing], formats: Sequence[str]) -> dict[tuple[str, str], bytes]:
    """The file of each named drawing in each format."""
    labels = [mark.text for drawing in drawings.values() for mark in drawing.marks if isinstance(mark, Label)]
    files: dict[tuple[str, str], bytes] = {}
    # The user's matplotlibrc must not change the bytes; missing glyphs are reported once, by the build.
    with matplotlib.rc_context(), warnings.catch_warnings(), _cut_down_fonts(set("".join(labels))) as families:
        matplotlib.rcdefaults()
        matplotlib.rcParams["pdf.fonttype"] = 42
        warnings.filterwarnings("ignore", "Glyph .* missing")
        typesetter = _Typesetter(families)
        for name, drawing in drawings.items():
            figure = Figure(figsize=(drawing.width / 72, drawing.height / 72), dpi=DOTS_PER_INCH)
            figure.add_artist(_Marks(drawing, typesetter))
            files |= {(name, extension): _save(figure, extension) for extension in formats}
    return files
