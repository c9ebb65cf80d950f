"""Checking a finished report: its hashes, and its statistics against its own recorded counts."""

import io
import logging
from dataclasses import dataclass, field
from pathlib import Path

from reportgen.analysis.recomputing import not_recomputed, recompute
from reportgen.analysis.serialise import MAX_STORED_BYTES, load_results
from reportgen.audit.folder import outputs_present
from reportgen.audit.manifest import ATTACHED_MANIFEST, ATTACHED_SPEC, file_sha256, load_manifest, read_manifest, sha256
from reportgen.audit.revisions import compare
from reportgen.document.model.numbers import Style
from reportgen.document.model.text import plain
from reportgen.errors import InputError, Problem
from reportgen.textfiles import read_limited

MOST_DIFFERENCES = 20


@dataclass
class Verdict:
    failures: list[str] = field(default_factory=list)
    corrections: list[str] = field(default_factory=list)
    checked: list[str] = field(default_factory=list)
    not_checked: list[str] = field(default_factory=list)
    recomputed: list[str] = field(default_factory=list)


def verify(target: Path) -> Verdict:
    return _verify_folder(target) if target.is_dir() else _verify_pdf(target)


def _verify_folder(folder: Path) -> Verdict:
    manifest, verdict = read_manifest(folder), Verdict()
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
    path = folder / "results.json"
    if path.is_file():
        content = read_limited(path, MAX_STORED_BYTES)
        try:
            _recompute(content, path, verdict)
        except InputError as error:
            if sha256(content) == manifest.results_sha256:
                raise
            verdict.failures.append(str(error))
    else:
        verdict.not_checked.append("the statistics, because the folder has no results.json")
    verdict.not_checked.append("the spec and data files; `reportgen check` compares the results with those")
    return verdict


def _attachments(path: Path) -> dict[str, bytes]:
    from pypdf import PdfReader

    content = read_limited(path, MAX_STORED_BYTES)
    logging.getLogger("pypdf").setLevel(logging.CRITICAL)
    try:
        attached = PdfReader(io.BytesIO(content)).attachments
        return {name: attached[name][0] for name in (ATTACHED_MANIFEST, ATTACHED_SPEC, "results.json")}
    except Exception:  # a damaged PDF can fail anywhere in the parser
        message = "this is not a PDF with reportgen's attachments; give the original report.pdf, or the report's folder"
        raise InputError(Problem(path, None, message)) from None


def _verify_pdf(path: Path) -> Verdict:
    attached, verdict = _attachments(path), Verdict()
    manifest = load_manifest(attached[ATTACHED_MANIFEST], path)
    recorded = next((entry.sha256 for entry in manifest.inputs if entry.role == "spec"), None)
    for name, expected in ((ATTACHED_SPEC, recorded), ("results.json", manifest.results_sha256)):
        if sha256(attached[name]) != expected:
            verdict.failures.append(f"the attached {name} does not match its recorded hash")
    verdict.checked.append("the hashes of the attached spec and results")
    _recompute(attached["results.json"], path, verdict)
    verdict.not_checked.append("the printed pages; compare them with the recomputed results listed here")
    verdict.not_checked += [
        f"{entry.name}, which is not attached (recorded SHA-256 {entry.sha256})"
        for entry in manifest.inputs
        if entry.role != "spec"
    ]
    return verdict


def _recompute(content: bytes, path: Path, verdict: Verdict) -> None:
    stored = load_results(content, path)
    try:
        fresh = recompute(stored)
        compared = compare(stored, fresh)
    except (ValueError, LookupError, ArithmeticError):
        raise InputError(Problem(path, 1, "its recorded counts or settings are not valid; build it again")) from None
    found, verdict.corrections = compared.differences, compared.corrections
    verdict.failures += [f"recomputing changes {difference}" for difference in found[:MOST_DIFFERENCES]]
    if len(found) > MOST_DIFFERENCES:
        verdict.failures.append(f"recomputing changes {len(found) - MOST_DIFFERENCES:,} more values")
    verdict.checked.append("every estimate, interval and test that follows from the recorded counts, by recomputing it")
    verdict.not_checked += not_recomputed(stored)
    style = Style("default", fresh.confidence_level)
    for exposure, comparison in fresh.comparisons():
        table, headline = comparison.table, comparison.headline
        result = f"{headline.analysis} odds ratio {plain(style.odds_ratio(headline))}"
        if headline.analysis == "adjusted":
            result = f"crude odds ratio {plain(style.odds_ratio(comparison.intervals[fresh.primary_method]))}"
        verdict.recomputed.append(f"{exposure.name_of(comparison)}: {', '.join(map(str, table.cells))}; {result}")
    if models := [exposure.label for exposure in stored.exposures if any(c.adjusted for c in exposure.comparisons)]:
        verdict.not_checked.append(f"the regression for {', '.join(models)}, which needs the row-level data")
    if stored.revision is None and any(
        c.adjusted and c.adjusted.failure == "separation" for _, c in stored.comparisons()
    ):
        verdict.not_checked.append(
            "whether an estimate withheld for separation can now be given; build it again to see"
        )
    if stored.flow:
        verdict.not_checked.append("that the counts, the flow and the characteristics follow from the row-level data")
