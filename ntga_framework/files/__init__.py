"""Reads users' files in three steps: `formats` parses, `shapes` interprets, and `checks` checks.

What a file leaves in doubt is refused or reported, with the key that settles it.
"""

from ntga_framework.files.cities import key as name_key
from ntga_framework.files.cities import require_same_order
from ntga_framework.files.load import CostMatrices, PathLike, read_costs
from ntga_framework.files.options import Axes, Clock, Column, Decimal, Jobs
from ntga_framework.files.plain import Records, parse_minutes, parse_number, read_lines, read_records
from ntga_framework.files.search_path import find_tsplib
from ntga_framework.files.shapes.processing_times import ProcessingTimes, read_processing_times
from ntga_framework.files.source import Source

__all__ = [
    "Axes",
    "Clock",
    "Column",
    "CostMatrices",
    "Decimal",
    "Jobs",
    "PathLike",
    "ProcessingTimes",
    "Records",
    "Source",
    "find_tsplib",
    "name_key",
    "parse_minutes",
    "parse_number",
    "read_costs",
    "read_lines",
    "read_processing_times",
    "read_records",
    "require_same_order",
]
