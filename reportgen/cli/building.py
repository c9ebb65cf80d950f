"""`build` and `validate`."""

import contextlib
import re
import time
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from reportgen.cli.terminal import Output, Specs, exiting_on_error, for_each, progress_bar, refuse_shared_folder, warn
from reportgen.errors import InputError
from reportgen.textfiles import file_state

if TYPE_CHECKING:
    from reportgen.pipeline import Analysed

WATCH_SECONDS = 0.3
FORMAT_HELP = "Any of html,pdf,docx,md,tex,csv,json,figures,xlsx; and submission, which all leaves out."


def build(
    specs: Specs,
    output: Output = Path("outputs"),
    formats: Annotated[str, typer.Option("--format", metavar="LIST", help=FORMAT_HELP)] = "all",
    watch: Annotated[bool, typer.Option("--watch", help="Build again whenever an input changes.")] = False,
) -> None:
    """Write the report of each spec."""
    from reportgen.render import pdf_process

    with pdf_process.standing_by() if re.search("all|pdf", formats, re.IGNORECASE) else contextlib.nullcontext():
        _build(specs, output, formats, watch)


def _build(specs: list[Path], output: Path, formats: str, watch: bool) -> None:
    from reportgen import pipeline

    with exiting_on_error():
        chosen = pipeline.parse_formats(formats)

    def build_one(spec: Path) -> int:
        refuse_shared_folder(spec, specs)
        with progress_bar() as progress:
            analysed = pipeline.run_analysis(spec, progress)
            built = pipeline.run_build(analysed, output, chosen, progress)
        warn(built.warnings)
        if built.files:
            names = dict.fromkeys(f"{f.parent.name}/" if f.parent != built.folder else f.name for f in built.files)
            typer.echo(f"{built.folder}: wrote {', '.join(names)}, manifest.json")
        _tell_withheld(spec, analysed)
        owed = sum(item.status == "missing" for item in built.checklist)
        typer.echo(f"{spec}: {_owed(owed)}" + " (reportgen validate --strobe lists them)" * bool(owed))
        if built.failure:
            raise built.failure
        return 0

    if not watch:
        raise typer.Exit(for_each(specs, build_one))
    inputs = {spec: [spec] for spec in specs}
    seen: dict[Path, list[tuple[int, int] | None]] = {}
    with contextlib.suppress(KeyboardInterrupt):
        while True:
            for spec in specs:
                if _states(inputs[spec]) != seen.get(spec):
                    inputs[spec] = _watched(spec, inputs[spec])
                    seen[spec] = _states(inputs[spec])  # before the build, so that a change during it counts
                    for_each([spec], build_one)
                    typer.echo("Watching for changes; press Ctrl+C to stop.")
            time.sleep(WATCH_SECONDS)


def _tell_withheld(spec: Path, analysed: "Analysed") -> None:
    shown = (record for record in analysed.results.withheld or () if record.kind != "second-listing")
    if names := "; ".join(dict.fromkeys(record.variable or "Table 1" for record in shown)):
        remedy = "to list them, merge them with 'levels' or 'cuts'"
        typer.echo(f"{spec}: groups small enough to show individuals are withheld or pooled ({names}); {remedy}")


def _watched(spec: Path, known: list[Path]) -> list[Path]:
    from reportgen.spec import load

    try:
        return load(spec).input_paths()
    except InputError as error:  # the folder too, where a file that was missing may appear
        return list(dict.fromkeys([*known, spec.parent, *(Path(problem.file) for problem in error.problems)]))


def _states(paths: list[Path]) -> list[tuple[int, int] | None]:
    states: list[tuple[int, int] | None] = []
    for path in paths:
        try:
            states.append(file_state(path))
        except OSError:
            states.append(None)
    return states


def _owed(count: int) -> str:
    return f"{count or 'no'} STROBE item{' is' if count == 1 else 's are'} still missing from the author"


def validate(
    specs: Specs,
    strobe: Annotated[bool, typer.Option("--strobe", help="List the STROBE items still owed; exit 1 if any.")] = False,
    placeholders: Annotated[bool, typer.Option("--placeholders", help="List every placeholder and its value.")] = False,
) -> None:
    """Report every problem in each spec and its data. Nothing is written."""
    from reportgen import pipeline
    from reportgen.document.model.text import plain
    from reportgen.document.outline import compose
    from reportgen.render import html

    def validate_one(spec: Path) -> int:
        with progress_bar() as progress:
            analysed = pipeline.run_analysis(spec, progress)
        document, checklist = compose(analysed.spec, analysed.context, None)
        if analysed.spec.css or analysed.spec.templates:
            html.render(document, analysed.spec.css, analysed.spec.templates)
        warn(analysed.warnings)
        _tell_withheld(spec, analysed)
        owed = [item for item in checklist if item.status == "missing"] if strobe else []
        typer.echo(f"{spec}: valid" + f"; {_owed(len(owed))}" * strobe)
        for item in owed:
            typer.echo(f"  {item.number:<4}{item.topic}: add {item.remedy}")
        for name, value in document.variables.items() if placeholders else ():
            typer.echo(f"  {{{'.'.join(name)}}}  {plain(value)}")
        return int(bool(owed))

    raise typer.Exit(for_each(specs, validate_one))
