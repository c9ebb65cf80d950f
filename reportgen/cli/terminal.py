"""What the commands share: their common arguments, messages, exit codes and the progress bar."""

import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer

from reportgen.cli.progress import Bar
from reportgen.errors import InputError, Problem, ReportgenError

Specs = Annotated[list[Path], typer.Argument(metavar="SPEC...", help="Study specs.", show_default=False)]
Output = Annotated[Path, typer.Option("--output", "-o", metavar="DIR", help="Each spec has its folder in here.")]
Markdown = Annotated[bool, typer.Option("--markdown", help="Write the differences as Markdown, for a pull request.")]
PROGRESS_AFTER_SECONDS = 0.5


def warn(messages: Iterable[str]) -> None:
    for message in messages:
        typer.echo(f"warning: {message}", err=True)


@contextmanager
def exiting_on_error() -> Iterator[None]:
    try:
        yield
    except ReportgenError as error:
        typer.echo(str(error), err=True)
        raise typer.Exit(error.exit_code) from None


def for_each(specs: Iterable[Path], action: Callable[[Path], int]) -> int:
    """One bad spec does not stop the rest. Returns the highest exit code."""
    worst = 0
    for spec in specs:
        try:
            worst = max(worst, action(spec))
        except ReportgenError as error:
            typer.echo(str(error), err=True)
            worst = max(worst, error.exit_code)
    return worst


def refuse_shared_folder(spec: Path, specs: Sequence[Path]) -> None:
    first = next(other for other in specs if other.stem.casefold() == spec.stem.casefold())
    if first.resolve() != spec.resolve():
        raise InputError(Problem(spec, None, f"would share its output folder with {first}; rename one of them"))


@contextmanager
def progress_bar() -> Iterator[Bar]:
    """Shown on a terminal only, and only once the work has proved long."""
    bar = Bar()
    try:
        if sys.stderr.isatty():
            bar.show_after(PROGRESS_AFTER_SECONDS)
        yield bar
    finally:
        bar.close()
