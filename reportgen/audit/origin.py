"""Noticing that a folder holds the report of another spec with the same stem.

The manifest holds no path, so that its bytes repeat anywhere. The spec's place is noted beside the folder instead.
"""

import contextlib
import os
from pathlib import Path

from reportgen.analysis.serialise import MAX_STORED_BYTES, load_results
from reportgen.audit.manifest import MANIFEST
from reportgen.errors import InputError, quoted
from reportgen.spec import Spec
from reportgen.textfiles import read_limited

_MOST_BYTES = 10_000


def _note(folder: Path) -> Path:
    return folder.parent / ".reportgen" / f"{folder.name}.spec"


def _noted_spec(folder: Path) -> Path | None:
    try:
        return Path(os.path.normpath(folder.resolve() / os.fsdecode(read_limited(_note(folder), _MOST_BYTES))))
    except (InputError, OSError, ValueError):
        return None


def _stored_title(folder: Path) -> str | None:
    path = folder / "results.json"
    try:
        return load_results(read_limited(path, MAX_STORED_BYTES), path).title
    except InputError:
        return None


def other_spec_warning(folder: Path, spec: Spec, from_file: bool) -> str | None:
    """Ask before the build is written. An edited or moved spec is the same one; with no note, the title decides."""
    earlier, other = _noted_spec(folder), None
    if from_file and earlier and os.path.isfile(earlier):
        if os.path.isfile(folder / MANIFEST) and not earlier.samefile(spec.path):
            other = str(earlier)
    elif (title := _stored_title(folder)) not in (None, spec.study.title):
        other = f"a study titled {quoted(title or '')}"
    remedy = "to keep both, rename one spec or choose another folder with -o"
    return other and f"{folder}: this build of {spec.path} replaced the report of {other}; {remedy}"


def note_spec(folder: Path, spec: Spec, from_file: bool) -> None:
    # The report is complete without the note. On Windows, no relative path leads to another drive.
    with contextlib.suppress(OSError, ValueError):
        _note(folder).unlink(missing_ok=True)
        if from_file:
            _note(folder).parent.mkdir(exist_ok=True)
            with _note(folder).open("xb") as file:
                file.write(os.fsencode(os.path.relpath(spec.path.resolve(), folder.resolve())))
