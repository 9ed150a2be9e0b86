"""Reads users' files. What a file leaves in doubt is refused or reported, never guessed."""

from ntga_framework.files.load import PathLike, read_costs
from ntga_framework.files.options import Decimal
from ntga_framework.files.processing_times import Jobs, read_processing_times
from ntga_framework.files.search_path import find_tsplib

__all__ = ["Decimal", "Jobs", "PathLike", "find_tsplib", "read_costs", "read_processing_times"]
