"""The steps from a spec file to results and to a folder of outputs."""

import os
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Protocol

from reportgen.analysis.privacy.withholding import withhold
from reportgen.analysis.results import Results
from reportgen.analysis.serialise import dumps
from reportgen.analysis.study import analyse
from reportgen.audit.folder import publish
from reportgen.audit.manifest import ATTACHED_MANIFEST, ATTACHED_SPEC, describe_inputs
from reportgen.audit.origin import note_spec, other_spec_warning
from reportgen.data.counts import StudyData
from reportgen.data.gather import gather
from reportgen.document.context import Context
from reportgen.document.model.numbers import style_for
from reportgen.document.narration import narrate
from reportgen.document.outline import compose
from reportgen.document.sections.strobe import Item
from reportgen.errors import InputError, MachineError, Problem, quoted, suggestion
from reportgen.spec import Spec, load
from reportgen.spec.load import SpecSource

FORMATS = ("html", "pdf", "docx", "md", "tex", "csv", "json", "figures", "xlsx")  # what "all" means
ON_REQUEST = ("submission",)
PathLike = str | os.PathLike[str]


class Progress(Protocol):
    def __call__(self, share: float | None, stage: str = ...) -> None:
        """Told the share of a stage that is done, or None where that cannot be known. The first is reading."""


def _unwatched(share: float | None, stage: str = "") -> None:
    pass


@dataclass(frozen=True)
class Analysed:
    spec: Spec
    data: StudyData
    context: Context
    results: Results  # with the prose that results.json holds
    from_file: bool  # a spec may also be a dict

    @property
    def warnings(self) -> tuple[str, ...]:
        return (*self.spec.warnings, *self.data.warnings)


@dataclass(frozen=True)
class Build:
    folder: Path
    files: tuple[Path, ...]
    results: Results
    checklist: tuple[Item, ...]
    warnings: tuple[str, ...]
    failure: MachineError | None = None  # why the PDF is not among the files


def parse_formats(formats: str | Iterable[str] | None) -> tuple[str, ...]:
    listed = ["all"] if formats is None else formats.split(",") if isinstance(formats, str) else formats
    names = [name.strip().lower() for name in listed]
    for name in names or [""]:
        if name not in (*FORMATS, *ON_REQUEST, "all"):
            remedy = suggestion(name, (*FORMATS, *ON_REQUEST))
            raise InputError(Problem("--format", None, f"{quoted(name)} is not a format; {remedy}"))
    return (*FORMATS, *(name for name in ON_REQUEST if name in names)) if "all" in names else tuple(names)


def run_analysis(source: SpecSource, progress: Progress = _unwatched, frame: object = None) -> Analysed:
    spec = load(source, frame)
    data = gather(spec, progress, partial(progress, stage="Counting"))
    spec = replace(spec, study=data.study)
    unabridged = analyse(spec.study, data, partial(progress, stage="Fitting"))
    progress(None, "Wording the results")
    results = withhold(unabridged)
    style = style_for(spec.study.style, results)
    context = Context(results, style, unabridged=unabridged if results.withheld else None)
    return Analysed(spec, data, context, narrate(context), isinstance(source, str | os.PathLike))


def folder_for(spec_path: PathLike, output: PathLike) -> Path:
    return Path(output) / Path(spec_path).stem


def run_build(analysed: Analysed, output: PathLike, formats: tuple[str, ...], progress: Progress = _unwatched) -> Build:
    progress(None, "Writing the report")
    from reportgen.render.formats import render

    spec, results = analysed.spec, analysed.results
    results_json = dumps(results)
    manifest = describe_inputs(spec, analysed.data, results_json)
    document, checklist = compose(spec, analysed.context, manifest)
    attachments = {ATTACHED_SPEC: spec.content, "results.json": results_json, ATTACHED_MANIFEST: dumps(manifest)}
    rendered = render(spec, results, document, formats, attachments)

    folder = folder_for(spec.path, output)
    warnings = [*analysed.warnings, *(f"{spec.path}: {warning}" for warning in rendered.warnings)]
    if rendered.files:
        other_spec = other_spec_warning(folder, spec, analysed.from_file)
        stale = publish(folder, rendered.files, manifest, spec.input_paths())
        note_spec(folder, spec, analysed.from_file)
        warnings += [other_spec] if other_spec else []
        if names := ", ".join(dict.fromkeys(name.partition("/")[0] for name in stale)):
            warnings.append(f"{folder}: {names} did not come from this build and may be out of date; rebuild or delete")
    files = tuple(folder / name for name in sorted(rendered.files))
    return Build(folder, files, results, tuple(checklist), tuple(warnings), rendered.failure)
