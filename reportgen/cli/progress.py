"""The progress bar: one line on standard error, which names the stage and leaves no trace."""

import threading
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from rich.progress import Progress

READING = "Reading data"


class Bar:
    """Called with the share of a stage that is done, or with None where that cannot be known."""

    def __init__(self) -> None:
        self._stage, self._lock = READING, threading.Lock()
        self._share: float | None = None
        self._timer: threading.Timer | None = None
        self._display: Progress | None = None

    def __call__(self, share: float | None, stage: str = READING) -> None:
        with self._lock:
            self._share, self._stage = share, stage
            self._draw()

    def show_after(self, seconds: float) -> None:
        """By a timer, since one step, such as setting a PDF, may run long without a word."""
        if seconds <= 0:
            self._show()
        else:
            self._timer = threading.Timer(seconds, self._show)
            self._timer.start()

    def close(self) -> None:
        if self._timer:
            self._timer.cancel()
            self._timer.join()
        if self._display:
            self._display.stop()

    def _show(self) -> None:
        from rich.console import Console
        from rich.progress import BarColumn, Progress, TaskProgressColumn, TimeElapsedColumn

        console = Console(stderr=True)
        if not console.is_interactive:  # a terminal that cannot redraw a line
            return
        columns = "{task.description:<19}", BarColumn(), TaskProgressColumn(), TimeElapsedColumn()
        with self._lock:
            self._display = Progress(*columns, console=console, transient=True, redirect_stdout=False)
            self._draw()
            self._display.start()

    def _draw(self) -> None:
        if self._display is None:
            return
        for task in self._display.tasks:
            if task.description != self._stage:
                self._display.remove_task(task.id)
        if not self._display.tasks:
            self._display.add_task(self._stage, total=None)
        if self._share is not None:
            self._display.update(self._display.task_ids[0], total=1, completed=self._share)
