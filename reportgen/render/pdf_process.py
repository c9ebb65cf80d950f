"""Setting the PDF in a second process, while this one makes the other files.

Not multiprocessing, which would run a caller's unguarded script again.
"""

import contextlib
import gc
import os
import pickle
import subprocess
import sys
from collections.abc import Iterator, Mapping

_standing_by: list["subprocess.Popen[bytes]"] = []


def _started() -> "subprocess.Popen[bytes]":
    return subprocess.Popen(
        [sys.executable, "-P", "-m", __name__],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        env={**os.environ, "PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))},
    )


def _stop(process: "subprocess.Popen[bytes]") -> None:
    with process:
        process.kill()


@contextlib.contextmanager
def standing_by() -> Iterator[None]:
    """Starts the process now, so that it loads WeasyPrint while the study is analysed."""
    with contextlib.suppress(OSError):
        _standing_by.append(_started())
    try:
        yield
    finally:
        while _standing_by:
            _stop(_standing_by.pop())


def is_standing_by() -> bool:
    return bool(_standing_by)


def render(html: str, attachments: Mapping[str, bytes]) -> bytes | None:
    """None if it failed for any reason, which the caller can learn by trying for itself."""
    try:
        process = _standing_by.pop() if _standing_by else _started()
    except OSError:
        return None
    try:
        content, _ = process.communicate(pickle.dumps((html, dict(attachments))))
    finally:
        _stop(process)
    return content if process.returncode == 0 and content.startswith(b"%PDF-") else None


def _serve() -> None:
    from reportgen.render import pdf

    gc.set_threshold(1_000_000)  # as the command does, and for the same reason
    pdf.render('<html lang="en"><title>.</title><table><td>.</table>', {})  # WeasyPrint prepares much on first use
    sys.stdout.buffer.write(pdf.render(*pickle.load(sys.stdin.buffer)))
    sys.stdout.buffer.flush()
    os._exit(0)  # the caller is waiting, and there is nothing to tidy


if __name__ == "__main__":
    _serve()
