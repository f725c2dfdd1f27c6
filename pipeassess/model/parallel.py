"""Threads for work that numpy and Arrow do outside the interpreter lock."""

import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any, TypeVar

import numpy as np

from pipeassess.model.arrays import Floats

Item = TypeVar("Item")
Result = TypeVar("Result")
# Small enough that a chain of array operations stays in the processor's cache.
BLOCK = 1 << 15


def in_threads(function: Callable[[Item], Result], items: Iterable[Item]) -> Iterator[Result]:
    """Like `map`, in order."""
    work = list(items)
    if len(work) < 2:
        yield from map(function, work)
        return
    pool = ThreadPoolExecutor(min(os.cpu_count() or 1, 4))
    try:
        yield from pool.map(function, work)
    finally:
        pool.shutdown(cancel_futures=True)


def blocks(count: int, size: int = BLOCK) -> list[slice]:
    """Slices that cover `count` rows; one empty slice when there are none."""
    return [slice(start, min(start + size, count)) for start in range(0, max(count, 1), size)]


def in_blocks(function: Callable[[slice], Sequence[Any]], count: int) -> list[Floats]:
    """A function of rows, run a block at a time on several cores, with its arrays joined again."""
    sized = in_threads(
        lambda part: [np.broadcast_to(v, part.stop - part.start) for v in function(part)], blocks(count)
    )
    return [np.concatenate(column) for column in zip(*sized, strict=True)]
