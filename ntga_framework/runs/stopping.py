"""Ends a run in good order on Ctrl-C or SIGTERM."""

import contextlib
import signal
import time
from collections.abc import Callable
from types import FrameType

import numpy as np
from numba.core import event

from ntga_framework.core.engine import Engine, Observer
from ntga_framework.kernels.cache import STILL_WAITING
from ntga_framework.result.result import Result
from ntga_framework.system.signals import Stopped, handling

_POLL_SECONDS = 0.1
_PATIENCE_SECONDS = 3.0
_EXPENDABLE_SECONDS = 2.0


class Stop(Observer, event.Listener):
    """Stops the engine after its generation when a signal comes, or when `ordered()` says so.

    Compiling can take far longer than a generation. A stop abandons it, and goes back to the copy of the
    search that was made at the end of an earlier generation.
    """

    def __init__(self, ordered: Callable[[], bool] = lambda: False) -> None:
        self.signal: int | None = None
        self._ordered, self._is_ordered = ordered, False
        self._signalled_at = self._next_poll = 0.0
        self._engine: Engine | None = None
        self._copy: dict[str, np.ndarray] | None = None
        self._copied_at, self._copy_due = 0.0, True

    def requested(self) -> bool:
        if not self._is_ordered and time.monotonic() >= self._next_poll:
            self._is_ordered, self._next_poll = self._ordered(), time.monotonic() + _POLL_SECONDS
        return self._is_ordered or self.signal is not None

    def listening(self, *more: int) -> contextlib.AbstractContextManager[None]:
        return handling(self._on_signal, signal.SIGINT, signal.SIGTERM, *more)

    def _on_signal(self, number: int, _: FrameType | None) -> None:
        if self.signal is None:
            self._signalled_at = time.monotonic()
        elif number == signal.SIGINT and time.monotonic() > self._signalled_at + _PATIENCE_SECONDS:
            raise Stopped(number)
        self.signal = number

    def run(self, engine: Engine) -> Result:
        """Runs an engine that has this among its observers. Raises Stopped if there is no front yet."""
        self._engine = engine
        if engine.search.births:
            self.on_generation(engine)
        try:
            with event.install_listener("numba:run_pass", self), event.install_listener(STILL_WAITING, self):
                return engine.run(Result)
        except _Abandoned:
            if self._copy is None:
                raise Stopped(self.signal or signal.SIGINT) from None
            engine.search.restore(self._copy)
            engine.stop()
            return engine.run(Result)

    def on_compile(self, engine: Engine) -> None:
        self._copy_due = True

    def on_generation(self, engine: Engine) -> None:
        if self._copy_due:
            self._copy = {name: array.copy() for name, array in engine.search.state().items()}
            self._copied_at, self._copy_due = engine.clock.seconds, False
        elif self._copy and not self._little_to_lose(engine):
            self._copy = None
        if self.requested():
            engine.stop()

    def _little_to_lose(self, engine: Engine) -> bool:
        return engine.clock.seconds - self._copied_at < _EXPENDABLE_SECONDS

    def on_start(self, _: event.Event) -> None:
        assert self._engine is not None
        if self._little_to_lose(self._engine) and self.requested():
            raise _Abandoned

    def on_end(self, _: event.Event) -> None:
        pass


class _Abandoned(BaseException):
    """Not an Exception, which numba would take for a fault in the kernel."""
