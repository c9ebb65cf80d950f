"""Checking a finished report: its hashes, its statistics against its own counts, and its pages against both."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from reportgen.analysis.estimates import ALL_LEVELS, COUNTED, SAME_PEOPLE
from reportgen.analysis.recomputing import not_recomputed, recompute
from reportgen.analysis.results import Results
from reportgen.analysis.serialise import MAX_STORED_BYTES, load_results
from reportgen.audit.copies import disagreements
from reportgen.audit.folder import outputs_present
from reportgen.audit.manifest import (
    ATTACHED_MANIFEST,
    ATTACHED_SPEC,
    Manifest,
    file_sha256,
    load_manifest,
    read_manifest,
    sha256,
)
from reportgen.audit.pages import check_pages
from reportgen.audit.proofread.candidates import subject_of
from reportgen.audit.proofread.readers import pdf
from reportgen.audit.proofread.report import shortened
from reportgen.audit.refit import refit
from reportgen.audit.revisions import compare
from reportgen.audit.typed import check_typed
from reportgen.audit.verdict import Verdict
from reportgen.document.model.numbers import Style
from reportgen.document.model.text import plain
from reportgen.document.prose.names import measure_name
from reportgen.errors import InputError, Problem
from reportgen.spec import Spec
from reportgen.spec.load import FRAME_NAME, load_content
from reportgen.textfiles import read_limited

if TYPE_CHECKING:
    from pypdf import PdfReader

MOST_MODEL_ESTIMATES = 60


def verify(target: Path, data: Sequence[Path] = ()) -> Verdict:
    verdict = Verdict()
    if target.is_dir():
        _verify_folder(target, data, verdict)
    else:
        _verify_pdf(target, data, verdict)
    return verdict


def _verify_folder(folder: Path, data: Sequence[Path], verdict: Verdict) -> None:
    manifest = read_manifest(folder)
    for name, expected in manifest.outputs.items():
        found = file_sha256(folder / name)
        if found != expected:
            verdict.failures.append(
                f"{name} is missing" if found is None else f"{name} was altered, or is from another build"
            )
    for name in outputs_present(folder):
        if name not in manifest.outputs:
            verdict.failures.append(f"{name} is not in the manifest, so it is not from this build")
    verdict.checked.append(f"the hashes of the {len(manifest.outputs)} outputs in manifest.json")
    path, report = folder / "results.json", folder / "report.pdf"
    content = read_limited(path, MAX_STORED_BYTES) if path.is_file() else None
    is_recorded = content is not None and sha256(content) == manifest.results_sha256
    if content is not None and not is_recorded and sha256(content) == manifest.outputs.get(path.name):
        verdict.failures.append("results.json does not match the hash that the manifest records for the results")
    has_report = report.is_file() and file_sha256(report) == manifest.outputs.get(report.name)
    if has_report and (is_recorded or content is None):
        _verify_pdf(report, data, verdict, manifest)
        return
    if data and not verdict.failures:
        raise InputError(
            Problem(folder, None, "has no report.pdf, which carries the spec; use reportgen check instead")
        )
    if content is None:
        verdict.not_checked.append("the statistics, because the folder has no results.json")
    else:
        try:
            stored = load_results(content, path)
            _recompute(stored, path, verdict)
            verdict.not_checked += _needing_rows(stored)
        except InputError as error:
            if is_recorded:
                raise
            verdict.failures.append(str(error))
    verdict.not_checked.append("the printed figures and the wording; `reportgen proofread` reads the figures")
    verdict.not_checked.append("the spec and data files; `reportgen check` compares the results with those")


def _attachments(path: Path) -> tuple["PdfReader", dict[str, bytes]]:
    reader = pdf.opened(read_limited(path, MAX_STORED_BYTES), path)
    with pdf.refusing_damage(path):
        attached, names = reader.attachments, (ATTACHED_MANIFEST, ATTACHED_SPEC, "results.json")
        if all(name in attached for name in names):
            return reader, {name: attached[name][0] for name in names}
    message = "this is not a PDF with reportgen's attachments; give the original report.pdf, or the report's folder"
    raise InputError(Problem(path, None, message))


def _verify_pdf(path: Path, data: Sequence[Path], verdict: Verdict, of_folder: Manifest | None = None) -> None:
    reader, attached = _attachments(path)
    manifest = load_manifest(attached[ATTACHED_MANIFEST], path)
    recorded = next((entry.sha256 for entry in manifest.inputs if entry.role == "spec"), None)
    for name, expected in ((ATTACHED_SPEC, recorded), ("results.json", manifest.results_sha256)):
        if sha256(attached[name]) != expected:
            verdict.failures.append(f"the attached {name} does not match its recorded hash")
    verdict.checked.append("the hashes of the attached spec and results")
    if of_folder:
        if (of_folder.inputs, of_folder.results_sha256) != (manifest.inputs, manifest.results_sha256):
            verdict.failures.append("report.pdf carries other inputs or results than manifest.json records")
        verdict.not_checked.append("what the formats other than the PDF print; `reportgen proofread` reads most")
    stored = load_results(attached["results.json"], path)
    _recompute(stored, path, verdict)
    spec = _attached_spec(attached[ATTACHED_SPEC], path, manifest, verdict)
    if spec:
        check_typed(spec.study, stored, verdict)
    check_pages(reader, path, spec, stored, verdict)
    if data and spec:
        refit(spec, manifest, stored, data, path, verdict)
    if not verdict.refitted:
        verdict.not_checked += _needing_rows(stored)
    verdict.not_checked += [
        f"{entry.name}, which is not attached (recorded SHA-256 {entry.sha256})"
        for entry in manifest.inputs
        if entry.role != "spec" and not (verdict.refitted and entry.role == "data")
    ]


def _attached_spec(content: bytes, path: Path, manifest: Manifest, verdict: Verdict) -> Spec | None:
    # A spec that was given a DataFrame need name no file. Only its keys are read here, so any object will do.
    frame = object() if any((entry.role, entry.name) == ("data", FRAME_NAME) for entry in manifest.inputs) else None
    try:
        return load_content(content, Path(f"{path.name}, attached {ATTACHED_SPEC}"), frame, side_files=False)
    except InputError as error:
        verdict.fail([f"the spec cannot be read: {problem}" for problem in error.problems])
        return None


def _recompute(stored: Results, path: Path, verdict: Verdict) -> None:
    try:
        fresh = recompute(stored)
        compared = compare(stored, fresh)
    except (ValueError, LookupError, ArithmeticError):
        raise InputError(Problem(path, 1, "its recorded counts or settings are not valid; build it again")) from None
    verdict.corrections = compared.corrections
    verdict.fail([f"recomputing changes {difference}" for difference in compared.differences])
    verdict.fail(disagreements(stored))
    verdict.checked.append("every estimate, interval and test that follows from the recorded counts, by recomputing it")
    verdict.checked.append("that the stored copies of each estimate agree")
    verdict.not_checked += not_recomputed(stored)
    style = Style("default", fresh.confidence_level)
    for exposure, comparison in fresh.comparisons():
        table, headline = comparison.table, comparison.headline
        result = f"{headline.analysis} odds ratio {plain(style.odds_ratio(headline))}"
        if fresh.sampling:
            result = "with clusters or a survey, no estimate follows from these"
        elif headline.analysis == "adjusted":
            result = f"crude odds ratio {plain(style.odds_ratio(comparison.intervals[fresh.primary_method]))}"
        verdict.recomputed.append(f"{exposure.name_of(comparison)}: {', '.join(map(str, table.cells))}; {result}")
    verdict.models = shortened(list(_model_estimates(stored, style)), MOST_MODEL_ESTIMATES)


def _model_estimates(stored: Results, style: Style) -> Iterator[str]:
    """Those that the recorded counts do not give, on the study's own measure."""
    if stored.estimates is None:
        for exposure, comparison in stored.comparisons():
            if comparison.headline.analysis == "adjusted":
                figures = plain(style.odds_ratio(comparison.headline))
                yield f"{exposure.name_of(comparison)}: adjusted odds ratio {figures}"
    for row in sorted(stored.estimates or (), key=lambda row: (row.sensitivity is not None, row.subgroup is not None)):
        fitted = (
            row.model not in (*COUNTED, SAME_PEOPLE, ALL_LEVELS) or row.per is not None or stored.sampling is not None
        )
        if fitted and (row.leading or row.measure == stored.measure):
            figures = plain(style.cell(row) + ("" if row.p is None else f", {style.p(row.p)}"))
            yield f"{subject_of(stored, row)}: {row.model} {measure_name(row.measure, stored.design)} {figures}"


def _needing_rows(stored: Results) -> Iterator[str]:
    fitted = {model.exposure for model in stored.models or ()}
    if models := [e.label for e in stored.exposures if e.id in fitted or any(c.adjusted for c in e.comparisons)]:
        yield f"the regression for {', '.join(models)}, which needs the row-level data (give --data)"
    if subgroups := [exposure.label for exposure in stored.exposures if exposure.subgroups]:
        yield f"the subgroups of {', '.join(subgroups)}, which need the row-level data"
    if further := [each.label for each in (*(stored.further_outcomes or ()), *(stored.sensitivity or ()))]:
        yield f"the further outcomes and sensitivity analyses ({', '.join(further)}), which need the row-level data"
    if stored.revision is None and any(
        c.adjusted and c.adjusted.failure == "separation" for _, c in stored.comparisons()
    ):
        yield "whether an estimate withheld for separation can now be given; build it again to see"
    if stored.flow:
        yield "that the counts, the flow and the characteristics follow from the row-level data"
