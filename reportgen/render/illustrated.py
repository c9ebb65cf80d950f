"""The outputs that need matplotlib: figures/ and the DOCX. A second process can make them while the PDF is set."""

import os
import pickle
import subprocess
import sys

from reportgen.document.model.blocks import Document
from reportgen.render.svg import svg


def render(document: Document, with_figures: bool, with_word: bool) -> dict[str, bytes]:
    from reportgen.render.pictures import pictures

    figures, files = document.figures(), {}
    made = pictures({figure.anchor: figure.drawing for figure in figures}, ("png", "pdf") if with_figures else ("png",))
    if with_figures:
        made |= {(f.anchor, "svg"): svg(f.drawing, f.description, standalone=True).encode() for f in figures}
        files = {f"figures/{name}.{extension}": content for (name, extension), content in made.items()}
    if with_word:
        from reportgen.render import word

        files["report.docx"] = word.render(document, {f.anchor: made[f.anchor, "png"] for f in figures})
    return files


def render_in_subprocess(document: Document, with_figures: bool, with_word: bool) -> dict[str, bytes] | None:
    """None if the process failed. Not multiprocessing, which would run a caller's unguarded script again."""
    try:
        finished = subprocess.run(
            [sys.executable, "-P", "-m", __name__],
            input=pickle.dumps((document, with_figures, with_word)),
            capture_output=True,
            env={**os.environ, "PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))},
            check=True,
        )
        files: dict[str, bytes] = pickle.loads(finished.stdout)
    except (OSError, subprocess.CalledProcessError, pickle.UnpicklingError):
        return None
    return files


if __name__ == "__main__":
    pickle.dump(render(*pickle.load(sys.stdin.buffer)), sys.stdout.buffer)
