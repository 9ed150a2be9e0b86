"""`ntga ui`: serves MLflow's interface over the project's store, to this machine only."""

import argparse
import contextlib
import os
import signal
import sys
import threading
import webbrowser

from ntga_framework.config.tracking import (
    display,
    existing_store,
    from_overrides,
    is_server,
    locate,
    sqlite_file,
)
from ntga_framework.system.errors import require_range
from ntga_framework.system.messages import say
from ntga_framework.tracking.connection import connect
from ntga_framework.tracking.ui_server import free_port, serving
from ntga_framework.tracking.uploader import Uploader
from ntga_framework.tracking.view import landing_page


def main(argv: list[str]) -> int:
    parser = argparse.ArgumentParser(
        prog="ntga ui",
        usage="%(prog)s [--port PORT] [--open] [tracking.uri=URI] [tracking.experiment=NAME]",
        description="Serves MLflow's interface on 127.0.0.1 until Ctrl-C. The store is tracking.uri, "
        "MLFLOW_TRACKING_URI or outputs/mlflow.db. The address that is printed compares the runs of "
        "tracking.experiment, or of the experiment with the latest run.",
    )
    parser.add_argument("--port", type=int, help="default: the first free one from 5000")
    parser.add_argument("--open", action="store_true", help="open the address in a browser without asking")
    given, rest = from_overrides(argv)
    options, experiment = parser.parse_args(rest), given.get("experiment")
    if options.port is not None:
        require_range("--port", options.port, 1, 65535)
    store = existing_store(given.get("uri")) if given else locate(None)

    def page() -> str:
        return Uploader(store).call(lambda: landing_page(connect(store), store, experiment))

    if is_server(store):
        scheme, _, host = store.partition("://")
        address = f"{scheme}://{host.rpartition('@')[2]}/{page()}" if experiment else display(store)
        say(f"The store is a server with an interface of its own. Open {address}")
        if options.open:
            webbrowser.open(address)
        return 0
    port = free_port(options.port)
    if (file := sqlite_file(store)) and not (file.exists() and file.stat().st_size):
        say(f"There are no runs in {display(store)} yet.")
    say(f"Starting MLflow over {display(store)}. This takes some seconds.")
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        landing = page()
        with serving(store, port) as (address, wait):
            say(f"Open {address}{landing}")
            _offer(address + landing, options.open)
            say(f"Error: MLflow's server has stopped. {wait()}", sys.stderr)
            return 1
    except KeyboardInterrupt:
        return 0


def _offer(address: str, at_once: bool) -> None:
    """Opens a browser, at once or when Enter is pressed. A job in the background reads no keys."""
    asking = not at_once and os.isatty(0)
    with contextlib.suppress(AttributeError, OSError):
        asking = asking and os.tcgetpgrp(0) == os.getpgrp()
    say(f"{'Enter opens it in a browser. ' * asking}Ctrl-C stops the server.")

    def open_browser() -> None:
        if (at_once or os.read(0, 1024)) and not webbrowser.open(address):
            say("No browser was found. Paste the address into one.")

    if at_once or asking:
        threading.Thread(target=open_browser, daemon=True).start()
