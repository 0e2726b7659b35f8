"""Makes SIGTERM act as Ctrl-C does, so that both keep the best answer so far."""

import signal
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from types import FrameType


class _Terminated(KeyboardInterrupt):
    pass


def as_interrupts() -> AbstractContextManager[None]:
    def interrupt(number: int, _: FrameType | None) -> None:
        raise _Terminated if number == signal.SIGTERM else KeyboardInterrupt

    return _handled_by(interrupt)


def ignored() -> AbstractContextManager[None]:
    """For while the answer is saved: an impatient second Ctrl-C must not lose it."""
    return _handled_by(lambda *_: None)


def exit_code(interrupt: KeyboardInterrupt) -> int:
    return 128 + (signal.SIGTERM if isinstance(interrupt, _Terminated) else signal.SIGINT)


@contextmanager
def _handled_by(handler: Callable[[int, FrameType | None], None]) -> Iterator[None]:
    before = {number: signal.signal(number, handler) for number in (signal.SIGINT, signal.SIGTERM)}
    try:
        yield
    finally:
        for number, previous in before.items():
            signal.signal(number, previous)
