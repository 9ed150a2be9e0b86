"""Errors, limits, signals, messages and safe writing of files."""
