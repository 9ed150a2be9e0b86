"""One run from Python."""
