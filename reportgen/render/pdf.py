"""The HTML page as a tagged PDF with attachments."""

import contextlib
import datetime
import io
import logging
import os
import shutil
import sys
from collections.abc import Iterator, Mapping
from typing import Any

from reportgen.document.model import fonts
from reportgen.errors import InputError, MachineError, Problem
from reportgen.render import pdf_shortcuts
from reportgen.render.web_fonts import reference_url

_PANGO_COMMANDS = {
    "darwin": "brew install pango (if it is still not found: export DYLD_FALLBACK_LIBRARY_PATH=/opt/homebrew/lib, "
    "or /usr/local/lib on an Intel Mac)",
    "win32": "install MSYS2, run 'pacman -S mingw-w64-ucrt-x86_64-pango' in its shell, and set "
    "WEASYPRINT_DLL_DIRECTORIES=C:\\msys64\\ucrt64\\bin",
}
_LINUX_COMMAND = (
    "sudo apt install libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0 (on Fedora: sudo dnf install pango)"
)


def _weasyprint() -> Any:
    try:
        # It prints its own advice before it fails.
        with contextlib.redirect_stdout(io.StringIO()), contextlib.redirect_stderr(io.StringIO()):
            import weasyprint
    except (OSError, ImportError):
        command = _PANGO_COMMANDS.get(sys.platform, _LINUX_COMMAND)
        raise MachineError(f"report.pdf needs WeasyPrint and its Pango library. To install Pango: {command}") from None
    return weasyprint


@contextlib.contextmanager
def _logged_errors() -> Iterator[list[str]]:
    """WeasyPrint logs some failures and carries on with half a page."""
    messages: list[str] = []

    class Collector(logging.Handler):
        def emit(self, record: logging.LogRecord) -> None:
            messages.append(record.getMessage())

    logger, handler = logging.getLogger("weasyprint"), Collector(logging.ERROR)
    logger.addHandler(handler)
    try:
        yield messages
    finally:
        logger.removeHandler(handler)


@contextlib.contextmanager
def _fixed_font_dates() -> Iterator[None]:
    """fontTools stamps each embedded font with the clock unless this variable is set."""
    before = os.environ.get("SOURCE_DATE_EPOCH")
    os.environ["SOURCE_DATE_EPOCH"] = before or "0"
    try:
        yield
    finally:
        if before is None:
            del os.environ["SOURCE_DATE_EPOCH"]


@contextlib.contextmanager
def _font_configuration() -> Iterator[Any]:
    """WeasyPrint copies the fonts to a temporary folder, and leaves its removal to a collector that may never run."""
    _weasyprint()
    from weasyprint.text.fonts import FontConfiguration

    configuration = FontConfiguration()
    try:
        yield configuration
    finally:
        if folder := getattr(configuration, "_folder", None):
            shutil.rmtree(folder, ignore_errors=True)


def lay_out(html: str, font_configuration: Any = None) -> Any:
    weasyprint = _weasyprint()
    pdf_shortcuts.install()
    bundled = {reference_url(face): face.path for face in (*fonts.FACES, fonts.FALLBACK)}

    class BundledOnly(weasyprint.URLFetcher):  # type: ignore[misc,name-defined]
        def fetch(self, url: str, headers: object = None) -> Any:
            if url in bundled:
                return weasyprint.urls.URLFetcherResponse(url, bundled[url].read_bytes())
            if not url.startswith("data:"):
                raise weasyprint.urls.FatalURLFetchingError
            return super().fetch(url)

    class Page(weasyprint.HTML):  # type: ignore[misc,name-defined]
        def _ua_stylesheets(self, *arguments: Any, **options: Any) -> Any:
            return pdf_shortcuts.needed_rules(super()._ua_stylesheets(*arguments, **options), html)

    from weasyprint.text.fonts import FontConfiguration

    try:
        page = Page(string=html, url_fetcher=BundledOnly())
        return page.render(font_configuration or FontConfiguration(), pdf_tags=True)
    except weasyprint.urls.FatalURLFetchingError:
        message = "the custom CSS or template refers to an outside resource; embed it as a data: URL"
        raise InputError(Problem("report.pdf", None, message)) from None


def render(html: str, attachments: Mapping[str, bytes]) -> bytes:
    weasyprint, epoch = _weasyprint(), datetime.datetime(1980, 1, 1, tzinfo=datetime.UTC)
    attached = [
        weasyprint.Attachment(
            file_obj=io.BytesIO(content), name=name, created=epoch, modified=epoch, relationship="Data"
        )
        for name, content in sorted(attachments.items())
    ]
    with _logged_errors() as errors, _fixed_font_dates(), _font_configuration() as configuration:
        pages = lay_out(html, configuration)
        # A template's <link rel="attachment"> would otherwise embed a file from this machine.
        pages.metadata.attachments = []
        content: bytes = pages.write_pdf(attachments=attached, pdf_tags=True)
    if errors:
        raise InputError(
            Problem("report.pdf", None, f"the page could not be drawn ({errors[0]}); check any custom CSS or template")
        )
    return content
