"""`init` and `schema`."""

import json
from pathlib import Path
from typing import Annotated

import typer

from reportgen.cli.terminal import exiting_on_error, progress_bar
from reportgen.errors import InputError, Problem


def init(
    data: Annotated[Path | None, typer.Argument(metavar="[DATA]", help="A data file to draft the spec from.")] = None,
    output: Annotated[
        str, typer.Option("--output", "-o", metavar="FILE", help="Where to write; - prints.")
    ] = "study.yaml",
    sheet: Annotated[str | None, typer.Option(help="The sheet of a workbook.")] = None,
) -> None:
    """Write a commented starter spec."""
    from reportgen.data.draft import TYPED_EXAMPLE, draft
    from reportgen.spec.source import Data

    path = Path(output)
    with exiting_on_error():
        with progress_bar() as progress:
            text = draft(data, path.parent, Data.model_construct(sheet=sheet), progress) if data else TYPED_EXAMPLE
        if output == "-":
            typer.echo(text, nl=False)
            return
        try:
            with path.open("x", encoding="utf-8") as file:
                file.write(text)
        except OSError as error:
            cause = "already exists" if isinstance(error, FileExistsError) else f"cannot be written ({error.strerror})"
            raise InputError(Problem(path, None, f"{cause}; choose another name with -o")) from None
    step = "Fill in the design and the outcome's column, then" if data else "Edit it, then"
    typer.echo(f"Wrote {path}. {step} run: reportgen build {path}")


def schema() -> None:
    """Print the spec's JSON Schema, for an editor."""
    from reportgen.spec import json_schema

    typer.echo(json.dumps(json_schema(), indent=1, ensure_ascii=False))
