"""Keeping a copy of a result that someone has edited, before it is replaced."""

import filecmp
import itertools
import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from pipeassess.model.folders import RECORDS, checksum


def may_be_edited(path: Path, written: str | None, arriving: str | None) -> bool:
    """With no record of what was written, a file is safe to replace only by its like."""
    if written is None and path.name in RECORDS:
        return False
    return checksum(path) not in (written, arriving)


def _place_of_copy(path: Path) -> Path:
    """A free name, or a copy that already holds the same."""
    copies = (path.with_stem(f"{path.stem}.edited-{number}") for number in itertools.count(1))
    return next(copy for copy in copies if not os.path.lexists(copy) or _same_content(copy, path))


def _same_content(first: Path, second: Path) -> bool:
    return first.is_file() and filecmp.cmp(first, second, shallow=False)


@contextmanager
def keeping_copies(paths: list[Path]) -> Iterator[list[Path]]:
    """A swap that fails leaves the edited files in place, and then needs no copies of them."""
    copies = {path: _place_of_copy(path) for path in paths}
    fresh = {path: copy for path, copy in copies.items() if not copy.exists()}
    try:
        for path, copy in fresh.items():
            shutil.copy2(path, copy)
        yield list(copies.values())
    except OSError:
        for copy in fresh.values():
            with suppress(OSError):
                copy.unlink()
        raise
