"""`ntga ui`: serves MLflow's interface over the project's store, to this machine only."""

import argparse
import signal
import sys

from ntga_framework.config.tracking import (
    display,
    existing_store,
    from_overrides,
    is_server,
    locate,
    sqlite_file,
)
from ntga_framework.system.errors import ConfigError, require_range
from ntga_framework.system.messages import say
from ntga_framework.tracking.ui_server import free_port, serving
from ntga_framework.tracking.uploader import Uploader


def main(argv: list[str]) -> int:
    parser = argparse.ArgumentParser(
        prog="ntga ui",
        usage="%(prog)s [--port PORT] [tracking.uri=URI]",
        description="Serves MLflow's interface on 127.0.0.1 until Ctrl-C. The store is tracking.uri, "
        "MLFLOW_TRACKING_URI or outputs/mlflow.db.",
    )
    parser.add_argument("--port", type=int, help="default: the first free one from 5000")
    given, rest = from_overrides(argv)
    port = parser.parse_args(rest).port
    if "experiment" in given:
        raise ConfigError("ntga ui shows every experiment: leave out tracking.experiment.")
    if port is not None:
        require_range("--port", port, 1, 65535)
    store = existing_store(given["uri"]) if given else locate(None)
    if is_server(store):
        say(f"The store is a server with an interface of its own. Open {display(store)}")
        return 0
    port = free_port(port)
    if (file := sqlite_file(store)) and not (file.exists() and file.stat().st_size):
        say(f"There are no runs in {display(store)} yet.")
        Uploader(store).call(lambda: None)
    say(f"Starting MLflow over {display(store)}. This takes some seconds.")
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        with serving(store, port) as (address, wait):
            say(f"Open {address}")
            say("Runs are under 'Model training', at the top left. Ctrl-C stops the server.")
            say(f"Error: MLflow's server has stopped. {wait()}", sys.stderr)
            return 1
    except KeyboardInterrupt:
        return 0
