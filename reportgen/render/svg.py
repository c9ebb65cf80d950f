"""A drawing as SVG, with its text kept as text."""

from html import escape

from reportgen.document.model.drawing import Drawing, Label, Line, Mark, Point
from reportgen.document.model.fonts import FALLBACK, SANS

FONT_STACK = f"'{SANS.family}', '{FALLBACK.family}', 'Source Sans Pro', Calibri, Carlito, Arial, sans-serif"


def _points(points: tuple[Point, ...]) -> str:
    return " ".join(f"{x:.2f},{y:.2f}" for x, y in points)


def _element(mark: Mark) -> str:
    if isinstance(mark, Label):
        weight = ' font-weight="bold"' * mark.bold
        place = f'x="{mark.x:.2f}" y="{mark.y:.2f}" text-anchor="{mark.anchor}"'
        return f'<text {place} font-size="{mark.size}" fill="{mark.colour}"{weight}>{escape(mark.text, False)}</text>'
    if isinstance(mark, Line):
        stroke = f'stroke="{mark.colour}" stroke-width="{mark.width}"' + ' stroke-dasharray="2 2"' * mark.dashed
        return f'<polyline points="{_points(mark.points)}" fill="none" {stroke}/>'
    outline = f' stroke="{mark.outline}" stroke-width="0.6"' if mark.outline else ""
    return f'<polygon points="{_points(mark.points)}" fill="{mark.fill}"{outline}/>'


def svg(drawing: Drawing, description: str = "", standalone: bool = False, repeats_text: bool = False) -> str:
    """A browser's screen reader skips a drawing that `repeats_text` beside it. A PDF has no way to skip one."""
    size = (
        f'width="{drawing.width:g}pt" height="{drawing.height:g}pt" viewBox="0 0 {drawing.width:g} {drawing.height:g}"'
    )
    role = (
        f'role="img" aria-label="{escape(description)}"' if description and not repeats_text else 'aria-hidden="true"'
    )
    font = f' font-family="{FONT_STACK}"' * any(isinstance(mark, Label) for mark in drawing.marks)
    namespace = ' xmlns="http://www.w3.org/2000/svg"' * standalone
    title = f"<title>{escape(description, False)}</title>" if description else ""
    return f"<svg{namespace} {size} {role}{font}>{title}{''.join(map(_element, drawing.marks))}</svg>"
