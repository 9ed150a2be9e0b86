"""Runs in a worker that shares the calls of a user's function. It imports little, to start at once."""

import signal
from collections.abc import Callable

_held: list[Callable[[object], object]] = []


def hold(function: Callable[[object], object]) -> None:
    """Keeps the function, so that its data is sent once. Ctrl-C is for the main process to deal with."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    _held.append(function)


def call(argument: object) -> object:
    return _held[0](argument)
