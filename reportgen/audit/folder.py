"""Putting a build's files into its folder, so that no file is ever seen half written."""

import contextlib
import errno
import re
from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace
from pathlib import Path

from reportgen.analysis.serialise import dumps
from reportgen.audit.manifest import MANIFEST, Manifest, file_sha256, read_manifest, sha256
from reportgen.audit.replacing import HeldFileError, replace_all
from reportgen.errors import InputError, MachineError, Problem

OUTPUT_NAMES = (
    *(f"report.{extension}" for extension in ("html", "pdf", "docx")),
    *(f"results.{extension}" for extension in ("md", "tex", "csv", "json")),
    "supplement.md",
    "supplement.tex",
    "macros.tex",
    "_variables.yml",
    "tables.xlsx",
    *(f"submission/{name}.docx" for name in ("manuscript", "supplement", "strobe-checklist")),
)
# The figures vary with the report. Other files in submission/, such as a covering letter, are the author's.
_FIGURE = re.compile(r"figures/.+\.(svg|pdf|png)|submission/figure-S?[0-9]+\.(pdf|png)")
_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG, errno.EIO)


def outputs_present(folder: Path) -> list[str]:
    inner = (f"{name}/{file.name}" for name in ("figures", "submission") for file in folder.glob(f"{name}/*"))
    figures = filter(_FIGURE.fullmatch, inner)
    return [name for name in OUTPUT_NAMES if (folder / name).exists()] + sorted(figures)


def publish(folder: Path, files: Mapping[str, bytes], manifest: Manifest, inputs: Collection[Path]) -> list[str]:
    """Write the files and their manifest. Returns the names of older outputs that are still there."""
    try:
        _refuse_to_overwrite([folder / name for name in (*files, MANIFEST)], inputs)
        earlier = _earlier_manifest(folder)
        untouched = {
            name: digest
            for name, digest in (earlier.outputs.items() if earlier else ())
            if name not in files and file_sha256(folder / name) == digest
        }
        # Other formats built from the very same inputs still belong to the set.
        same_inputs = earlier is not None and replace(earlier, outputs={}) == manifest
        outputs = (untouched if same_inputs else {}) | {name: sha256(content) for name, content in files.items()}
        listed = dumps(replace(manifest, outputs=dict(sorted(outputs.items()))))
        replace_all({folder / name: content for name, content in {**files, MANIFEST: listed}.items()})
        rebuilt = tuple(f"{name.partition('/')[0]}/" for name in files if "/" in name)
        for name in untouched.keys() - outputs.keys():
            if name.startswith(rebuilt):  # a figure that is ours by its hash, and no longer in the report
                with contextlib.suppress(OSError):  # one that is open stays, and is named among the older outputs
                    (folder / name).unlink()
        return [name for name in outputs_present(folder) if name not in outputs]
    except HeldFileError as held:
        raise _explained(held) from None
    except OSError as error:
        cause = f"could not write the outputs ({(error.strerror or str(error)).lower()})"
        if error.errno in _NO_ROOM:
            raise MachineError(f"{folder}: {cause}; free some disk space and build again") from None
        remedy = "close any program that has them open, or choose another folder with -o"
        raise InputError(Problem(folder, None, f"{cause}; {remedy}")) from None


def _explained(held: HeldFileError) -> InputError | MachineError:
    state = "the earlier outputs are as they were"
    if held.not_restored:
        state = f"{', '.join(path.name for path in held.not_restored)} could not be put back and may not match the rest"
    cause = f"could not be replaced ({(held.cause.strerror or str(held.cause)).lower()}), and {state}"
    if held.cause.errno in _NO_ROOM:
        return MachineError(f"{held.path}: {cause}; free some disk space and build again")
    return InputError(Problem(held.path, None, f"{cause}; close it in any program that has it open, and build again"))


def _refuse_to_overwrite(targets: Iterable[Path], inputs: Collection[Path]) -> None:
    for target in targets:
        if target.is_dir():
            raise IsADirectoryError(errno.EISDIR, f"{target.name} is a folder")
        if target.exists() and any(target.samefile(source) for source in inputs):
            raise InputError(
                Problem(target, None, "is an input and would be overwritten; choose another folder with -o")
            )


def _earlier_manifest(folder: Path) -> Manifest | None:
    try:
        return read_manifest(folder)
    except InputError:
        return None
