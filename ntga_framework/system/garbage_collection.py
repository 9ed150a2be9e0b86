"""Settings for a process that exists only to run jobs."""

import atexit
import functools
import gc


@functools.cache
def collect_garbage_rarely() -> None:
    """The libraries' imports make a million lasting objects. Walking them costs a second of every run."""
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)
