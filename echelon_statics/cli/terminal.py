"""What the commands share on the terminal: JSON, tables and progress."""

import json
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from threading import Timer

_SECONDS_BEFORE_A_LABEL = 1.0


def print_json(value: object) -> None:
    print(json.dumps(value, indent=2, allow_nan=False))


def print_table(header: Sequence[str], rows: Sequence[Sequence[str]], left: int = 1) -> None:
    """Plain aligned columns: the first `left` flush left, the others flush right."""
    widths = [max(map(_width, column)) for column in zip(header, *rows, strict=True)]
    for row in (header, *rows):
        cells = []
        for n, (cell, width) in enumerate(zip(row, widths, strict=True)):
            padding = " " * (width - _width(cell))
            cells.append(cell + padding if n < left else padding + cell)
        print("  ".join(cells).rstrip())


def _width(text: str) -> int:
    """In a terminal's columns: a wide letter takes two, and an accent none."""
    if text.isascii():
        return len(text)
    from rich.cells import cell_len

    return cell_len(text)


@contextmanager
def waiting(label: str) -> Iterator[Callable[[], None]]:
    """After a second, show the label on stderr if that is a terminal. Yield what removes it."""
    shown: list[str] = []

    def show() -> None:
        shown.append(label)
        print(label, end="\r", file=sys.stderr, flush=True)

    def remove() -> None:
        timer.cancel()
        if timer.is_alive():
            timer.join()
        while shown:
            print(" " * len(shown.pop()), end="\r", file=sys.stderr, flush=True)

    timer = Timer(_SECONDS_BEFORE_A_LABEL, show)
    if sys.stderr.isatty():
        timer.start()
    try:
        yield remove
    finally:
        remove()


@contextmanager
def progress(label: str, lines: Sequence[str] = ()) -> Iterator[Callable[[int, int | None], None]]:
    """Yield `update(done, total)`, which draws a bar on stderr when that is a terminal.

    The last of `lines`, a list that may grow meanwhile, stand above the bar and go with it.
    """
    if not sys.stderr.isatty():
        yield lambda done, total: None
        return
    from rich.console import Console, Group
    from rich.live import Live
    from rich.progress import MofNCompleteColumn, Progress
    from rich.text import Text

    console = Console(stderr=True)
    bar = Progress(*Progress.get_default_columns(), MofNCompleteColumn(), console=console)
    task = bar.add_task(label, total=None)

    def shown() -> Group:
        last = lines[-max(1, console.height - 2) :]
        return Group(*(Text(line, no_wrap=True, overflow="ellipsis") for line in last), bar)

    with Live(get_renderable=shown, console=console, transient=True, redirect_stdout=False):
        yield lambda done, total: bar.update(task, completed=done, total=total)
