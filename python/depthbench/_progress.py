"""Shows how far a run is, on one line that is rewritten in place."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

# A run that takes less than this many seconds shows no progress.
QUIET_SECONDS = 1.0
BAR_WIDTH = 20


def with_bar(text: str) -> str:
    """`text` starts with a percentage."""
    filled = int(text.partition("%")[0]) * BAR_WIDTH // 100
    return f"[{'#' * filled:{BAR_WIDTH}}] {text}"


def writer() -> Callable[[str], None]:
    """A function that replaces the line with its text."""
    ipython = sys.modules.get("IPython")
    if ipython and hasattr(ipython.get_ipython(), "kernel"):
        handles: list[Any] = []

        def in_notebook(text: str) -> None:
            output = {"text/plain": text} if text else {}
            if handles:
                handles[0].update(output, raw=True)
            else:
                display = sys.modules["IPython.display"].display
                handles.append(display(output, raw=True, display_id=True))

        return in_notebook

    def on_terminal(text: str) -> None:
        if sys.stderr and sys.stderr.isatty():
            print(f"\r{text[:79]:79}\r", end="", file=sys.stderr, flush=True)

    return on_terminal


@contextmanager
def progress_line() -> Iterator[Callable[[str], None]]:
    """Gives a function that shows a line of progress. The line goes when the run ends."""
    write = writer()
    start = time.monotonic()
    is_shown = False

    def show(text: str) -> None:
        nonlocal is_shown
        if time.monotonic() - start >= QUIET_SECONDS:
            is_shown = True
            write(with_bar(text))

    try:
        yield show
    finally:
        if is_shown:
            write("")
