"""The commands. Each imports what it needs when it runs, so that the light ones start quickly."""

import gc
import io
import os
import sys
from typing import Annotated

import typer

from reportgen.cli import auditing, building, calculator, drafting
from reportgen.version import __version__

app = typer.Typer(
    help="STROBE-style reports of 2×2 tables, from a YAML study spec.",
    epilog="Exit codes: 0 done, 1 differences found, 2 bad input, 3 something missing on this machine.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)


def _show_version(asked: bool) -> None:
    if asked:
        typer.echo(f"reportgen {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    pass


for command in (
    drafting.init,
    building.validate,
    building.build,
    calculator.calc,
    auditing.check,
    auditing.diff,
    auditing.verify,
    auditing.proofread,
    calculator.methods,
    drafting.schema,
):
    app.command()(command)


def main() -> None:
    # The arrays are small, and a thread count that varies by machine would vary the last digits too.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # on Windows a redirected stream would otherwise be a code page
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    # Page layout makes millions of objects that all stay alive, and sweeping them cost a sixth of a build.
    gc.set_threshold(1_000_000)
    try:
        app(prog_name="reportgen")
    finally:
        gc.freeze()
