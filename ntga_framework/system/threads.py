"""Runs tasks on several threads. Kernels let go of the interpreter's lock, so they run side by side."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from typing import TypeVar

T = TypeVar("T")


class Threads:
    """The caller's thread is one of the `count`. The others start when they are first needed."""

    def __init__(self, count: int) -> None:
        self.count = count
        self._pool = ThreadPoolExecutor(max(count - 1, 1), "ntga")

    def run(self, tasks: Sequence[Callable[[], T]]) -> list[T]:
        """The results, in the order of the tasks. After an error no task is begun."""
        results: dict[int, T] = {}
        waiting = iter(range(len(tasks)))

        def work() -> None:
            try:
                for number in waiting:
                    results[number] = tasks[number]()
            finally:
                list(waiting)

        others = [self._pool.submit(work) for _ in range(min(self.count, len(tasks)) - 1)]
        try:
            work()
        finally:
            wait(begun := [other for other in others if not other.cancel()])
        for other in begun:
            other.result()
        return [results[number] for number in range(len(tasks))]


ONE_THREAD = Threads(1)
