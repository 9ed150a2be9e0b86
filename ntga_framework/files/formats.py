"""Sends a file to its reader, by what it holds and not by its name."""

from ntga_framework.files import content, text
from ntga_framework.files.objective import Objective
from ntga_framework.files.options import Options
from ntga_framework.files.search_path import find
from ntga_framework.files.source import Source
from ntga_framework.files.tsplib import read_tsplib


def read_objectives(paths: list[str], options: Options) -> list[list[Objective]]:
    sources = [Source(find(path)) for path in paths]
    return [
        [read_tsplib(text.decode(content.read_bytes(s), s, options.encoding).content, s, options)]
        for s in sources
    ]
