"""The @font-face rules of a report: embedded subsets for HTML, and references for the PDF."""

import base64
from collections.abc import Callable, Set

from reportgen.document.model import fonts
from reportgen.document.model.fonts import Face

FONT_SCHEME = "reportgen-font:"


def faces_for(characters: Set[str]) -> list[Face]:
    covered = all(c in fonts.advances(fonts.SERIF) and c in fonts.advances(fonts.SANS) for c in characters if c >= " ")
    return [*fonts.FACES, *([] if covered else [fonts.FALLBACK])]


def font_rules(faces: list[Face], url: Callable[[Face], str]) -> str:
    return "".join(
        f'@font-face {{ font-family: "{face.family}"; font-weight: {700 if face.bold else 400}; '
        f"font-style: {'italic' if face.italic else 'normal'}; src: url({url(face)}); }}\n"
        for face in faces
    )


def reference_url(face: Face) -> str:
    return FONT_SCHEME + face.path.name


def embedded_url(face: Face, characters: Set[str]) -> str:
    return "data:font/ttf;base64," + base64.b64encode(fonts.subset(face, characters)).decode()
