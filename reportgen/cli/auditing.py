"""`check`, `diff` and `verify`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from reportgen.cli.terminal import (
    Markdown,
    Output,
    Specs,
    exiting_on_error,
    for_each,
    progress_bar,
    refuse_shared_folder,
    warn,
)

if TYPE_CHECKING:
    from reportgen.analysis.results import Results


def _stored(path: Path) -> "Results":
    from reportgen.analysis.serialise import MAX_STORED_BYTES, load_results
    from reportgen.textfiles import read_limited

    path = path / "results.json" if path.is_dir() else path
    return load_results(read_limited(path, MAX_STORED_BYTES), path)


def _described(old: "Results", new: "Results", markdown: bool) -> str:
    from reportgen.audit.diff import as_markdown, as_text, changes

    return (as_markdown if markdown else as_text)(changes(old, new))


def check(specs: Specs, output: Output = Path("outputs"), markdown: Markdown = False) -> None:
    """Recompute, and exit 1 if a stored results.json is out of date. Nothing is written."""
    from reportgen import pipeline

    def check_one(spec: Path) -> int:
        refuse_shared_folder(spec, specs)
        with progress_bar() as progress:
            analysed = pipeline.run_analysis(spec, progress)
        warn(analysed.warnings)
        stored = pipeline.folder_for(spec, output) / "results.json"
        if not stored.exists():
            typer.echo(f"{stored}: missing; run reportgen build")
            return 1
        changed = _described(_stored(stored), analysed.results, markdown)
        typer.echo(f"{stored}: out of date; run reportgen build\n\n{changed}\n" if changed else f"{stored}: up to date")
        return int(bool(changed))

    raise typer.Exit(for_each(specs, check_one))


def diff(
    old: Annotated[Path, typer.Argument(metavar="OLD.json")],
    new: Annotated[Path, typer.Argument(metavar="NEW.json")],
    markdown: Markdown = False,
) -> None:
    """Say what changed between two results.json files, conclusions first; exit 1 if anything did."""
    with exiting_on_error():
        changed = _described(_stored(old), _stored(new), markdown)
    typer.echo(changed or "No differences.")
    raise typer.Exit(int(bool(changed)))


def verify(target: Annotated[Path, typer.Argument(metavar="DIR|REPORT.pdf")]) -> None:
    """Check a report's hashes, and recompute its statistics from the recorded counts."""
    from reportgen.audit import verify as checks
    from reportgen.audit.diff import CORRECTED, as_text

    with exiting_on_error():
        verdict = checks.verify(target)
    sections = {
        "Failures": verdict.failures,
        CORRECTED: verdict.corrections,
        "Checked": verdict.checked,
        "Not checked": verdict.not_checked,
        "Recomputed (exposed cases and non-cases, then unexposed)": verdict.recomputed,
    }
    outcome = "intact, but some of its results have since been corrected" if verdict.corrections else "verified"
    typer.echo(f"{target}: {'FAILED' if verdict.failures else outcome}\n")
    typer.echo(as_text({title: lines for title, lines in sections.items() if lines}))
    raise typer.Exit(int(bool(verdict.failures or verdict.corrections)))
