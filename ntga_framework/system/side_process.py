"""A second process that imports slow libraries, and then calls them, while this one searches.

Nothing depends on it: a call that it cannot take or does not complete is made in this process.
"""

import atexit
import contextlib
import gc
import itertools
import os
import pickle
import pkgutil
import queue
import signal
import subprocess
import sys
import threading
from collections.abc import Callable
from pathlib import Path
from typing import IO, Any, TypeVar

T = TypeVar("T")

_PROGRESS, _RETURNED, _FAILED = range(3)
_MAIN = f"import sys; sys.path[:] = sys.argv[2:]; from {__name__} import _serve; _serve(sys.argv[1])"


class _Process:
    def __init__(self, preparation: str) -> None:
        # In a session of its own, it does not get the terminal's Ctrl-C.
        self.child = subprocess.Popen(
            [sys.executable, "-c", _MAIN, preparation, *map(str, sys.path)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            start_new_session=True,
        )
        assert self.child.stdin and self.child.stdout
        self.alive, self._requests, self._numbers = True, _Pipe(self.child.stdin.fileno()), itertools.count()
        self._waiting: dict[int, queue.SimpleQueue[tuple[int, Any]]] = {}
        threading.Thread(target=self._listen, args=[self.child.stdout], daemon=True).start()

    def _listen(self, replies: IO[bytes]) -> None:
        with contextlib.suppress(Exception), replies:
            while True:
                number, *reply = pickle.load(replies)
                self._waiting[number].put(tuple(reply))
        self.alive = False
        for waiting in list(self._waiting.values()):
            waiting.put((_FAILED, None))

    def ask(self, request: object, progress: Callable[[int], None] | None) -> tuple[int, Any]:
        replies = self._waiting[number := next(self._numbers)] = queue.SimpleQueue()
        try:
            self._requests.send(number, pickle.dumps((request, Path.cwd(), dict(os.environ))))
        except Exception:
            return _FAILED, None
        kind, value = replies.get() if self.alive else (_FAILED, None)
        while kind == _PROGRESS and progress:
            progress(value or 0)
            kind, value = replies.get()
        self._waiting.pop(number, None)
        return kind, value


class _Pipe:
    def __init__(self, descriptor: int) -> None:
        self._descriptor, self._lock = descriptor, threading.Lock()

    def send(self, *message: object) -> None:
        rest = memoryview(pickle.dumps(message))
        with self._lock:
            while rest:
                rest = rest[os.write(self._descriptor, rest) :]


_process: _Process | None = None


def start(preparation: str) -> None:
    """Starts the process, which first calls `preparation`, given as `module:function`."""
    global _process
    with contextlib.suppress(OSError):
        _process = _Process(preparation)
        atexit.register(stop)


def stop() -> None:
    """Ends the process, whatever it is doing. The calls that wait for it are not made again."""
    global _process
    if ended := _process:
        _process, ended._waiting = None, {}
        ended.child.kill()


def is_running() -> bool:
    return _process is not None and _process.alive


def call(function: Callable[..., T], *arguments: object, progress: Callable[[int], None] | None = None) -> T:
    """`function(*arguments)`, which must be safe to repeat. It gets `progress`, if given, as one more."""
    if _process and _process.alive:
        kind, value = _process.ask((function, arguments, progress is not None), progress)
        if kind == _RETURNED:
            return value
    return function(*arguments, progress) if progress else function(*arguments)


def _serve(preparation: str) -> None:
    """Makes each call on a thread of its own, and ends as soon as the first process does."""
    for number in (signal.SIGINT, signal.SIGTERM):  # a scheduler signals every process of a job
        signal.signal(number, signal.SIG_IGN)
    replies = _Pipe(os.dup(1))
    os.dup2(2, 1)

    def prepare() -> None:
        gc.disable()
        with contextlib.suppress(Exception):
            pkgutil.resolve_name(preparation)()
        gc.freeze()
        gc.enable()

    def answer(number: int, content: bytes) -> None:
        preparing.join()
        with contextlib.suppress(OSError):
            try:
                (function, arguments, reports), folder, environment = pickle.loads(content)
                os.chdir(folder)
                os.environ.update(environment)
                progress = [lambda value: replies.send(number, _PROGRESS, value)] * reports
                replies.send(number, _RETURNED, function(*arguments, *progress))
            except BaseException:
                replies.send(number, _FAILED, None)

    preparing = threading.Thread(target=prepare)
    preparing.start()
    try:
        while True:
            threading.Thread(target=answer, args=pickle.load(sys.stdin.buffer)).start()
    finally:
        os._exit(0)
