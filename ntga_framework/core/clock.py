"""Search time: wall time, less what numba spends compiling or loading kernels."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from numba.core import event

from ntga_framework.kernels.cache import WAITING


class Clock(event.Listener):
    def __init__(self, elapsed: float = 0.0) -> None:
        self._banked = elapsed
        self._since: float | None = None
        self._depth = 0

    @property
    def seconds(self) -> float:
        return self._banked + (0.0 if self._since is None else time.perf_counter() - self._since)

    @contextmanager
    def running(self, on_compile: Callable[[], None]) -> Iterator[None]:
        """Counts the time in the block. Calls `on_compile` whenever a kernel is not in the cache."""
        with (
            event.install_listener("numba:compiler_lock", self),
            event.install_listener("numba:compile", _Notice(on_compile)),
            event.install_listener(WAITING, _Notice(on_compile)),
        ):
            self._since = time.perf_counter()
            try:
                yield
            finally:
                self._banked, self._since = self.seconds, None

    def on_start(self, _: event.Event) -> None:
        self._depth += 1
        self._banked, self._since = self.seconds, None

    def on_end(self, _: event.Event) -> None:
        self._depth -= 1
        if self._depth == 0:
            self._since = time.perf_counter()


class _Notice(event.Listener):
    def __init__(self, notify: Callable[[], None]) -> None:
        self._notify = notify

    def on_start(self, _: event.Event) -> None:
        self._notify()

    def on_end(self, _: event.Event) -> None:
        pass
