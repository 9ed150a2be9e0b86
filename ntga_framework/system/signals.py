"""Signal handlers that last for one block."""

import contextlib
import signal
import threading
from collections.abc import Callable, Iterator
from types import FrameType


class Stopped(KeyboardInterrupt):
    """A signal ended the work at a point where there was nothing more to save."""

    def __init__(self, number: int) -> None:
        super().__init__()
        self.signal = number


def raise_stopped(number: int, _: FrameType | None) -> None:
    raise Stopped(number)


@contextlib.contextmanager
def handling(handler: Callable[[int, FrameType | None], None], *numbers: int) -> Iterator[None]:
    """Python takes signals in the main thread only; elsewhere this does nothing."""
    with contextlib.ExitStack() as stack:
        if threading.current_thread() is threading.main_thread():
            for number in numbers:
                stack.callback(signal.signal, number, signal.signal(number, handler) or signal.SIG_DFL)
        yield
