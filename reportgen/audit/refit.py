"""The whole analysis again, from a report's attached spec and the data files that its manifest names."""

import shutil
import tempfile
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from reportgen.analysis.results import Results
from reportgen.analysis.study import analyse
from reportgen.audit.manifest import Manifest, file_sha256
from reportgen.audit.revisions import compare
from reportgen.audit.verdict import Verdict
from reportgen.data.gather import gather
from reportgen.errors import InputError, Problem, quoted
from reportgen.spec import Spec
from reportgen.spec.load import FRAME_NAME
from reportgen.textfiles import unreadable


def refit(
    spec: Spec, manifest: Manifest, stored: Results, files: Sequence[Path], report: Path, verdict: Verdict
) -> None:
    recorded = [entry for entry in manifest.inputs if entry.role == "data"]
    named = _named_files(spec, report, from_frame=any(entry.name == FRAME_NAME for entry in recorded))
    given = {_digest(file): file for file in files}
    if foreign := [(file, digest) for digest, file in given.items() if all(e.sha256 != digest for e in recorded)]:
        wanted = "; ".join(f"{entry.name} had {entry.sha256}" for entry in recorded)
        verdict.fail(
            [f"{file} is not the report's data: its SHA-256 is {digest}, and {wanted}" for file, digest in foreign]
        )
        return
    # Only files that the user gave are opened, whatever paths the spec holds.
    moved = {}
    for name in named:
        same_name = [entry for entry in recorded if entry.name == _base(name)]
        rank = [other for other in named if _base(other) == _base(name)].index(name)
        entry = same_name[min(rank, len(same_name) - 1)] if same_name else None
        if entry is None or entry.sha256 not in given:
            raise InputError(
                Problem(report, None, f"the analysis also read {quoted(name)}; give it with another --data")
            )
        moved[name] = given[entry.sha256]
    with tempfile.TemporaryDirectory() as folder:
        links = {name: _linked(moved[name], Path(folder, str(n), _base(name))) for n, name in enumerate(moved)}
        data = gather(replace(spec, moved=links))
    compared = compare(stored, analyse(data.study, data))
    verdict.fail([f"refitting changes {difference}" for difference in compared.differences])
    verdict.corrections = list(dict.fromkeys([*verdict.corrections, *compared.corrections]))
    verdict.checked.append(
        f"the hash of {', '.join(map(str, given.values()))}, and every count, model and test, by refitting"
    )
    verdict.refitted = True


def _linked(file: Path, link: Path) -> Path:
    """Under its original name, which decides how it is read and is recorded in the results."""
    try:
        link.parent.mkdir()
        try:
            link.symlink_to(file.resolve())
        except OSError:  # Windows allows links only to some users
            shutil.copyfile(file, link)
    except OSError as error:
        raise unreadable(file, error) from None
    return link


def _base(name: str) -> str:
    return Path(name.replace("\\", "/")).name


def _digest(file: Path) -> str:
    try:
        digest = file_sha256(file)
    except OSError as error:
        raise unreadable(file, error) from None
    if digest is None:
        raise InputError(Problem(file, None, "is not a file; give --data the file that the report was built from"))
    return digest


def _named_files(spec: Spec, report: Path, from_frame: bool) -> list[str]:
    data = spec.study.data
    if data is None:
        raise InputError(Problem(report, None, "its counts are typed in the spec, so it has no data file; drop --data"))
    if data.database or from_frame:
        source, remedy = ("a DataFrame", "reportgen.analyse") if from_frame else ("a database", "reportgen check")
        raise InputError(
            Problem(report, None, f"it was built from {source}, not a file; drop --data, and use {remedy}")
        )
    return list(dict.fromkeys(name for file in (data, *data.join) for name in (file.file, file.catalog) if name))
