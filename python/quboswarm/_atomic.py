"""Writes files so that a failure never leaves half of one, or harms the one that was there."""

import errno
import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO


@contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """A stream whose content takes the place of `path` if the block succeeds."""
    if is_stream(path):
        with path.open("ab") as stream:
            yield stream
        return
    target, draft = _create_draft(path)
    try:
        with draft.open("wb") as stream:
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def check_writable(path: Path) -> None:
    """Raises now the OSError that `replacing` would raise later."""
    if not is_stream(path):
        _create_draft(path)[1].unlink()


def is_stream(path: Path) -> bool:
    """A pipe or a device must be written to, and not replaced."""
    redirected = str(path).startswith(("/dev/std", "/dev/fd/"))
    return redirected or path.is_fifo() or path.is_char_device()


def _create_draft(path: Path) -> tuple[Path, Path]:
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".quboswarm-{os.urandom(6).hex()}.tmp") if target.name else target
    try:
        if target.is_dir():
            raise OSError(errno.EISDIR, os.strerror(errno.EISDIR))
        if target.exists() and not os.access(target, os.W_OK):
            raise OSError(errno.EACCES, os.strerror(errno.EACCES))
        draft.touch(exist_ok=False)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from None
    return target, draft
