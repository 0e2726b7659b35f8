"""Rounds that all start from the same solutions, and must all end before the next are planned."""

from quboswarm._search import Options

_SLACK_SECONDS = 0.5


class Wave:
    """A round's seed decides its result, whichever worker runs it. So one that is late, as behind
    another task, is also given to an idle worker, and the first to deliver counts.
    """

    def __init__(self, rounds: list[Options]) -> None:
        self._open = dict(enumerate(rounds))
        self._held: dict[str, tuple[int, float]] = {}
        """By worker: its round, and since when."""
        self._longest = 0.0

    @property
    def done(self) -> bool:
        return not self._open

    def give(self, worker: str, now: float) -> Options | None:
        """A round for this idle worker, if one needs it."""
        late = now - 2 * self._longest - _SLACK_SECONDS
        in_hand = {number for number, since in self._held.values() if since > late}
        for number, options in self._open.items():
            if number not in in_hand:
                self._held[worker] = number, now
                return options
        return None

    def settle(self, worker: str, now: float, delivered: bool) -> bool:
        """Whether what the worker has delivered counts."""
        number, since = self._held.pop(worker, (-1, now))
        if not delivered or number not in self._open:
            return False
        del self._open[number]
        self._longest = max(self._longest, now - since)
        return True
