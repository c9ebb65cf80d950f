"""`init` and `schema`."""

import json
from pathlib import Path
from typing import Annotated, get_args

import typer

from reportgen.cli.terminal import exiting_on_error, progress_bar, warn
from reportgen.errors import InputError, Problem


def init(
    data: Annotated[Path | None, typer.Argument(metavar="[DATA]", help="A data file to draft the spec from.")] = None,
    output: Annotated[
        str, typer.Option("--output", "-o", metavar="FILE", help="Where to write; - prints.")
    ] = "study.yaml",
    sheet: Annotated[str | None, typer.Option(help="The sheet of a workbook.")] = None,
    outcome: Annotated[
        str | None, typer.Option(metavar="COLUMN", help="The outcome's column; COLUMN=VALUE also says who is a case.")
    ] = None,
    design: Annotated[str | None, typer.Option(help="case-control, cohort or cross-sectional.")] = None,
    exposures: Annotated[
        list[str] | None, typer.Option(metavar="LIST", help="The exposures' columns, with commas between them.")
    ] = None,
) -> None:
    """Write a commented starter spec."""
    from reportgen.drafting.draft import TYPED_EXAMPLE, Choices, draft, next_step

    path, text, blanks = Path(output), TYPED_EXAMPLE, ["your own counts"]
    with exiting_on_error():
        if data:
            with progress_bar() as progress:
                drafted = draft(data, path.parent, Choices(_design(design), outcome, exposures or (), sheet), progress)
            text, blanks = drafted.text, drafted.blanks
            warn(drafted.warnings)
        elif outcome or design or exposures:
            cause = "--outcome, --design and --exposures describe a data file"
            raise InputError(Problem("init", None, f"{cause}; name it, as in reportgen init data.csv"))
        if output == "-":
            typer.echo(text, nl=False)
            return
        try:
            with path.open("x", encoding="utf-8") as file:
                file.write(text)
        except OSError as error:
            cause = "already exists" if isinstance(error, FileExistsError) else f"cannot be written ({error.strerror})"
            raise InputError(Problem(path, None, f"{cause}; choose another name with -o")) from None
    typer.echo(f"Wrote {path}. {next_step(blanks)}: reportgen build {path}")


def _design(name: str | None) -> str | None:
    from reportgen.spec.parsing import choose
    from reportgen.spec.study import Design

    try:
        return None if name is None else choose(name, get_args(Design))
    except ValueError as error:
        raise InputError(Problem("--design", None, str(error))) from None


def schema() -> None:
    """Print the spec's JSON Schema, for an editor."""
    from reportgen.spec import json_schema

    typer.echo(json.dumps(json_schema(), indent=1, ensure_ascii=False))
