"""Talks to a store on another thread, so that one that hangs holds up nobody."""

import math
import threading
import time
from collections.abc import Callable
from typing import TypeVar

from ntga_framework.system import side_process
from ntga_framework.system.errors import NtgaError
from ntga_framework.tracking.connection import failure, prepare, quieten
from ntga_framework.tracking.sqlite_store import LOCK_SECONDS

T = TypeVar("T")

PATIENCE = 10.0
"""Seconds that one request may take."""

_silent: set[str] = set()
"""Stores that ran out of time and have not answered since. The later runs of a sweep barely wait for them."""


class Uploader:
    """Does its jobs one after another. A job that is given up on goes on until the process ends."""

    def __init__(self, uri: str) -> None:
        quieten()
        self.uri = uri
        self._thread: threading.Thread | None = None
        self._deadline = math.inf
        self._error: NtgaError | None = None

    @property
    def busy(self) -> bool:
        return self._thread is not None and self._thread.is_alive()

    def progress(self, size: int = 0) -> None:
        """A job calls this when the store has answered, with the bytes that it will move next."""
        _silent.discard(self.uri)
        self._deadline = time.monotonic() + PATIENCE + size / 100_000

    def send(self, job: Callable[[], object]) -> None:
        earlier = self._thread
        if not self.busy:
            self._deadline = math.inf

        def work() -> None:
            if earlier:
                earlier.join()
            try:
                self._deadline = time.monotonic() + LOCK_SECONDS + PATIENCE
                if problem := side_process.call(_prepared, self.uri):
                    raise problem
                self._deadline = time.monotonic() + (PATIENCE / 10 if self.uri in _silent else PATIENCE)
                job()
                self._error = None
            except Exception as error:
                self._error = failure(error, self.uri)

        self._thread = threading.Thread(target=work, name="mlflow", daemon=True)
        self._thread.start()

    def wait(self, enough: Callable[[], bool] = lambda: False) -> NtgaError | None:
        """Waits for the last job, until `enough()` or a request is overdue. Returns what went wrong."""
        while self._thread and self.busy:
            if time.monotonic() > self._deadline:
                _silent.add(self.uri)
                return failure(TimeoutError("it does not answer"), self.uri)
            if enough():
                return failure(TimeoutError("there was no time to wait for it"), self.uri)
            self._thread.join(0.02)
        return self._error

    def call(self, job: Callable[[], T]) -> T:
        """The job's answer, or an error in plain words."""
        answers: list[T] = []
        self.send(lambda: answers.append(job()))
        if error := self.wait():
            raise error
        return answers[0]


def _prepared(uri: str) -> NtgaError | None:
    try:
        prepare(uri)
    except Exception as error:
        return failure(error, uri)
    return None
