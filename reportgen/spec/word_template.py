"""The parts of a Word file that make up a house style. Its body, macros and links are never read."""

import io
import posixpath
import zipfile
import zlib
from dataclasses import dataclass
from pathlib import Path
from typing import NoReturn
from xml.etree import ElementTree

from reportgen import textfiles
from reportgen.errors import InputError, Problem

MAX_BYTES = 20_000_000  # of the file, and of each part once unpacked
_W = "{http://schemas.openxmlformats.org/wordprocessingml/2006/main}"
_ROOTS = {
    "styles": f"{_W}styles",
    "numbering": f"{_W}numbering",
    "theme": "{http://schemas.openxmlformats.org/drawingml/2006/main}theme",
}
_TWIPS_IN = {"pt": 20, "pc": 240, "pi": 240, "in": 1440, "cm": 1440 / 2.54, "mm": 144 / 2.54}
_SMALLEST_TEXT_AREA = 4320  # twips: three inches each way
_LARGEST_PAGE = 31680  # Word's own limit


@dataclass(frozen=True)
class PageSetup:
    """In twips, which are twentieths of a point."""

    width: int
    height: int
    top: int
    right: int
    bottom: int
    left: int
    header: int = 720
    footer: int = 720
    gutter: int = 0

    @property
    def text_width(self) -> int:
        return self.width - self.left - self.right - self.gutter

    @property
    def text_height(self) -> int:
        return self.height - abs(self.top) - abs(self.bottom)  # a negative margin is one that headers cannot push


@dataclass(frozen=True)
class WordTemplate:
    name: str  # relative to the spec's folder
    path: Path
    content: bytes
    styles: bytes
    numbering: bytes | None
    theme: bytes | None
    page: PageSetup | None


class _UnusableError(Exception):
    pass


class _WithoutDoctype(ElementTree.TreeBuilder):
    def doctype(self, name: str, pubid: str | None, system: str | None) -> NoReturn:
        raise _UnusableError("it declares XML entities, which Word never writes")


def _part(package: zipfile.ZipFile, name: str) -> bytes:
    if name not in package.namelist():
        raise _UnusableError("a part of it is missing")
    with package.open(name) as file:
        content = file.read(MAX_BYTES + 1)
    if len(content) > MAX_BYTES:
        raise _UnusableError(f"a part of it unpacks to more than {MAX_BYTES // 10**6} MB")
    return content


def _parsed(content: bytes, root: str | None = None) -> ElementTree.Element:
    element = ElementTree.fromstring(content, ElementTree.XMLParser(target=_WithoutDoctype()))
    if root and element.tag != root:
        raise _UnusableError("it is in another format, such as Strict Open XML")
    return element


def _related(package: zipfile.ZipFile, source: str) -> dict[str, str]:
    """The parts inside the file that `source` refers to, by the last word of their type."""
    folder, name = posixpath.split(source)
    related = {}
    for link in _parsed(_part(package, posixpath.join(folder, "_rels", f"{name}.rels"))):
        if link.get("TargetMode") != "External":
            target = posixpath.normpath(posixpath.join(folder, link.get("Target", "")))
            related[link.get("Type", "").rpartition("/")[2]] = target.lstrip("/")
    return related


def _twips(measure: str) -> int:
    unit = _TWIPS_IN.get(measure[-2:])
    return round(float(measure[:-2]) * unit if unit else float(measure))


def _page(document: ElementTree.Element) -> PageSetup | None:
    size, margins = (document.find(f"{_W}body/{_W}sectPr/{_W}{name}") for name in ("pgSz", "pgMar"))
    if size is None or margins is None:
        return None
    sides = [_twips(margins.get(f"{_W}{side}", "1440")) for side in ("top", "right", "bottom", "left")]
    insets = [_twips(margins.get(f"{_W}{name}", "0")) for name in ("header", "footer", "gutter")]
    page = PageSetup(*(_twips(size.get(f"{_W}{side}", "")) for side in ("w", "h")), *sides, *insets)
    if max(page.width, page.height) > _LARGEST_PAGE or min(page.left, page.right, *insets) < 0:
        raise _UnusableError("its page size or margins are impossible")
    if min(page.text_width, page.text_height) < _SMALLEST_TEXT_AREA:
        raise _UnusableError("its margins leave less than 76 mm for the text", "make them narrower")
    return page


def _read(name: str, path: Path, content: bytes) -> WordTemplate:
    with zipfile.ZipFile(io.BytesIO(content)) as package:
        main = _related(package, "").get("officeDocument", "")
        page = _page(_parsed(_part(package, main), f"{_W}document"))
        parts = {kind: _part(package, part) for kind, part in _related(package, main).items() if kind in _ROOTS}
    for kind, part in parts.items():
        _parsed(part, _ROOTS[kind])
    if "styles" not in parts:
        raise _UnusableError("it has no styles")
    return WordTemplate(name, path, content, parts["styles"], parts.get("numbering"), parts.get("theme"), page)


def unusable(path: Path, cause: str, remedy: str = "open it in Word and save it as an ordinary .docx") -> InputError:
    return InputError(Problem(path, None, f"cannot serve as word_template, because {cause}; {remedy}"))


def read_word_template(name: str, path: Path) -> WordTemplate:
    content = textfiles.read_limited(path, MAX_BYTES)
    try:
        return _read(name, path, content)
    except _UnusableError as error:
        raise unusable(path, *error.args) from None
    except zipfile.BadZipFile:
        raise unusable(path, "it is damaged, has a password, or is not a .docx or .dotx file") from None
    except (
        ElementTree.ParseError,
        zlib.error,
        ValueError,
        OverflowError,
        LookupError,
        EOFError,
        RuntimeError,
        OSError,
    ):
        raise unusable(path, "it is damaged") from None
