"""manifest.json: the hashes of a build's inputs and outputs, and the versions that made them."""

import contextlib
import datetime
import hashlib
import importlib.metadata
import os
import platform
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path

from reportgen.analysis.serialise import MAX_STORED_BYTES, load_versioned
from reportgen.data.counts import StudyData
from reportgen.document.sections.provenance import Input, Provenance
from reportgen.errors import InputError, Problem, quoted
from reportgen.spec import Spec
from reportgen.spec.load import FRAME_NAME
from reportgen.textfiles import file_state, read_limited
from reportgen.version import __version__

MANIFEST_VERSION = 1
MANIFEST = "manifest.json"
ATTACHED_SPEC, ATTACHED_MANIFEST = "spec.yaml", "inputs.json"
_LIBRARIES = (
    "numpy",
    "scipy",
    "pydantic",
    "PyYAML",
    "Jinja2",
    "weasyprint",
    "fonttools",
    "uharfbuzz",
    "matplotlib",
    "python-docx",
    "XlsxWriter",
)
_DATA_LIBRARIES = ("pyarrow", "python-calamine", "pyreadstat", "SQLAlchemy")


@dataclass(frozen=True, kw_only=True)
class Manifest(Provenance):
    manifest_version: int = MANIFEST_VERSION
    outputs: Mapping[str, str] = field(default_factory=dict)


def sha256(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def file_sha256(path: Path) -> str | None:
    """None if there is no such file."""
    if not os.path.isfile(path):
        return None
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _inputs(spec: Spec, data: StudyData) -> Iterator[Input]:
    yield Input("spec", spec.path.name, sha256(spec.content))
    if data.frame_sha256:
        yield Input("data", FRAME_NAME, data.frame_sha256)
    for path, state in data.files:
        digest = file_sha256(path)
        if digest is None or file_state(path) != state:
            raise InputError(Problem(path, None, "the file changed while it was being read; run again"))
        yield Input("data", path.name, digest)
    if data.tally_sha256 and spec.study.data and spec.study.data.database:
        yield Input("database tally", spec.study.data.database.table, data.tally_sha256)
    templates = [*([spec.css] if spec.css else []), *spec.templates.values()]
    for role, files in (("text", spec.passages.values()), ("template", templates)):
        yield from dict.fromkeys(Input(role, file.name, sha256(file.content)) for file in files)
    if spec.word_template:
        yield Input("template", spec.word_template.name, sha256(spec.word_template.content))


def _versions(spec: Spec) -> dict[str, str]:
    versions = {"reportgen": __version__, "Python": platform.python_version()}
    readers = [*(_DATA_LIBRARIES if spec.study.data else ()), *([] if spec.frame is None else ["pandas"])]
    for name in (*_LIBRARIES, *readers):
        with contextlib.suppress(importlib.metadata.PackageNotFoundError):
            versions[name] = importlib.metadata.version(name)
    return versions


def _date(spec: Spec) -> str | None:
    epoch = os.environ.get("SOURCE_DATE_EPOCH")
    try:
        date = datetime.datetime.fromtimestamp(int(epoch), datetime.UTC).date().isoformat() if epoch else None
    except (ValueError, OverflowError, OSError):
        raise InputError(
            Problem("SOURCE_DATE_EPOCH", None, "must be a whole number of seconds; correct or unset it")
        ) from None
    return spec.study.date or date


def describe_inputs(spec: Spec, data: StudyData, results_json: bytes) -> Manifest:
    return Manifest(tuple(_inputs(spec, data)), sha256(results_json), spec.study.methods, _versions(spec), _date(spec))


def load_manifest(content: bytes, path: Path) -> Manifest:
    manifest = load_versioned(content, path, Manifest, "manifest_version", MANIFEST_VERSION)
    for name in manifest.outputs:
        if not re.fullmatch(r"(figures/|submission/)?[\w-][\w.-]*", name):
            raise InputError(
                Problem(path, 1, f"it lists {quoted(name)}, which is not an output's name; build it again")
            )
    return manifest


def read_manifest(folder: Path) -> Manifest:
    return load_manifest(read_limited(folder / MANIFEST, MAX_STORED_BYTES), folder / MANIFEST)
