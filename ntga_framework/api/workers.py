"""Shares the calls of a function among processes. The results come in the order of the arguments."""

import contextlib
import os
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor, Future
from functools import partial
from typing import NamedTuple

from ntga_framework.core.parameters import convert
from ntga_framework.encodings.encoding import Solution
from ntga_framework.system import worker_process
from ntga_framework.system.errors import InputError, require_range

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
    from joblib import wrap_non_picklable_objects
    from joblib.externals import loky

    if not isinstance(workers, int) and hasattr(workers, "submit"):
        calls = partial(_submitted, workers, wrap_non_picklable_objects(function, keep_wrapper=False))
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
        yield Pool(partial(_submitted, executor, worker_process.call), here, count)
    finally:
        executor.shutdown(kill_workers=True)


def _submitted(executor: Executor, function: Function, arguments: Sequence[Solution]) -> Iterator[object]:
    futures: list[Future[object]] = []
    try:
        futures.extend(executor.submit(function, argument) for argument in arguments)
        for future in futures:
            yield future.result()
    finally:
        for future in futures:
            future.cancel()
