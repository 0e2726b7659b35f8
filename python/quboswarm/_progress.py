"""The progress bar. It is imported only when asked for, because rich is slow to load."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from math import isinf

from rich import progress
from rich.console import Console

from quboswarm._result import Progress, format_number


@contextmanager
def progress_bar(
    time_limit: float | None, iterations: int | None
) -> Iterator[Callable[[Progress], None]]:
    """Shows a bar on standard error, and gives the function that updates it."""
    console = Console(stderr=True)
    columns = (
        progress.SpinnerColumn(),
        progress.BarColumn(),
        progress.TimeElapsedColumn(),
        progress.TextColumn("{task.description}"),
    )
    with progress.Progress(*columns, console=console, transient=console.is_terminal) as bar:
        task = bar.add_task("starting", total=1 if time_limit or iterations else None)

        def show(now: Progress) -> None:
            done = max(
                now.seconds / time_limit if time_limit else 0,
                now.iterations / iterations if iterations else 0,
            )
            best = f"best {format_number(now.objective)}"
            bar.update(
                task, completed=done, description="none feasible" if isinf(now.objective) else best
            )

        yield show
