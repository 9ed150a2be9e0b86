"""Shares the calls of a function among processes. The results come in the order of the arguments."""

import contextlib
import math
import os
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor, Future
from functools import partial
from typing import NamedTuple, TypeVar

from ntga_framework.core.parameters import convert
from ntga_framework.encodings.encoding import Solution
from ntga_framework.system import worker_process
from ntga_framework.system.errors import InputError, require_range

T = TypeVar("T")

_SECONDS_PER_TASK = 0.2

Function = Callable[[Solution], object]
Calls = Callable[[Sequence[Solution]], Iterator[object]]


class Pool(NamedTuple):
    calls: Calls
    first_call: Calls
    """Stays in this process while workers of our own are still starting."""
    size: int


@contextlib.contextmanager
def pool_for(function: Function, workers: int | Executor) -> Iterator[Pool]:
    def here(arguments: Sequence[Solution]) -> Iterator[object]:
        return (function(each) for each in arguments)  # `map` would take a StopIteration for the end

    if workers == 1:
        yield Pool(here, here, 1)
        return
    import loky  # joblib has a copy, but each of its processes would import all of joblib

    if not isinstance(workers, int) and hasattr(workers, "submit"):
        calls = partial(_submitted, workers, loky.wrap_non_picklable_objects(function, keep_wrapper=False))
        yield Pool(calls, calls, getattr(workers, "_max_workers", 0) or os.cpu_count() or 1)
        return
    count = convert("workers", workers, int)
    require_range("workers", count, 1, 1024)
    executor = loky.ProcessPoolExecutor(count, initializer=worker_process.hold, initargs=(function,))
    try:
        try:
            executor.submit(int)
        except Exception as error:
            raise InputError(
                f"The function cannot be sent to other processes ({error}). Let it open what it needs "
                "itself, or give workers=ThreadPoolExecutor(n)."
            ) from error
        yield Pool(_InChunks(executor, count), here, count)
    finally:
        executor.shutdown(kill_workers=True)


class _InChunks:
    """Sends quick calls several at a time, since each task costs about a millisecond."""

    def __init__(self, executor: Executor, workers: int) -> None:
        self._executor, self._workers, self._seconds_per_call = executor, workers, _SECONDS_PER_TASK

    def __call__(self, arguments: Sequence[Solution]) -> Iterator[object]:
        count, started = len(arguments), time.perf_counter()
        rounds = math.ceil(count * self._seconds_per_call / (self._workers * _SECONDS_PER_TASK))
        tasks = min(max(rounds, 1) * self._workers, count)
        chunks = [arguments[count * task // tasks : count * (task + 1) // tasks] for task in range(tasks)]
        for results, error in _submitted(self._executor, worker_process.call_each, chunks):
            yield from results
            if error:
                raise error
        self._seconds_per_call = (time.perf_counter() - started) * self._workers / count


def _submitted(
    executor: Executor, function: Callable[[Solution], T], arguments: Sequence[Solution]
) -> Iterator[T]:
    futures: list[Future[T]] = []
    try:
        futures.extend(executor.submit(function, argument) for argument in arguments)
        for future in futures:
            yield future.result()
    finally:
        for future in futures:
            future.cancel()
