"""Runs in a worker that shares the calls of a user's function. It imports little, to start at once."""

import copy
import signal
import traceback
from collections.abc import Callable, Sequence

_held: list[Callable[[object], object]] = []


def hold(function: Callable[[object], object]) -> None:
    """Keeps the function, so that its data is sent once. Ctrl-C is for the main process to deal with."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    _held.append(function)


def call_each(arguments: Sequence[object]) -> tuple[list[object], Exception | None]:
    """The results up to the first error, and that error. A function may return one buffer every time."""
    results = []
    try:
        for argument in arguments:
            results.append(copy.copy(_held[0](argument)))
    except Exception as error:
        try:
            sent = copy.copy(error)
        except Exception:  # the main process could not rebuild it either, and would lose its message
            sent = RuntimeError(f"{type(error).__name__}: {error}")
        sent.add_note(f"In a worker: {traceback.format_exc()}")
        return results, sent
    return results, None
