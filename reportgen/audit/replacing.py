"""Replacing a set of files: all of them, or none."""

import contextlib
import os
import secrets
import shutil
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path


class HeldFileError(Exception):
    """A file could not be replaced, most often because a program has it open."""

    def __init__(self, path: Path, cause: OSError) -> None:
        self.path, self.cause = path, cause
        self.not_restored: list[Path] = []


@contextlib.contextmanager
def _naming(target: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise HeldFileError(target, error) from None


def replace_all(files: Mapping[Path, bytes]) -> None:
    """Everything reaches the disk under a temporary name before anything is renamed, in the order given."""
    temporaries: list[Path] = []

    def beside(target: Path) -> Path:
        temporaries.append(target.with_name(f".reportgen-{secrets.token_hex(8)}.tmp"))
        return temporaries[-1]

    staged, earlier, replaced = dict[Path, Path](), dict[Path, Path](), list[Path]()
    try:
        for target, content in files.items():
            target.parent.mkdir(parents=True, exist_ok=True)
            staged[target] = beside(target)
            with staged[target].open("xb") as file:
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
        # Copies, since moving a file aside would leave a gap if the build were killed.
        for target in filter(os.path.lexists, files):
            earlier[target] = beside(target)
            with _naming(target), contextlib.suppress(shutil.SpecialFileError):
                shutil.copy2(target, earlier[target], follow_symlinks=False)
        for target, temporary in staged.items():
            with _naming(target):
                os.replace(temporary, target)
            replaced.append(target)
    except BaseException as error:  # Ctrl+C too
        not_restored = list(_restore(replaced, earlier))
        if isinstance(error, HeldFileError):
            error.not_restored = not_restored
        raise
    finally:
        for temporary in temporaries:
            with contextlib.suppress(OSError):
                temporary.unlink()


def _restore(replaced: Sequence[Path], earlier: Mapping[Path, Path]) -> Iterator[Path]:
    """Yields those that could not be put back."""
    for target in replaced:
        try:
            if target in earlier:
                os.replace(earlier[target], target)
            else:
                target.unlink()
        except OSError:
            yield target
