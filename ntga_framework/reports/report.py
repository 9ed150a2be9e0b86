"""Writes a study's report: the page, and each of its tables and figures as files."""

import base64
import contextlib
import dataclasses
import io
import json
import re
from collections.abc import Callable, Sequence
from pathlib import Path

import jinja2

from ntga_framework import __version__
from ntga_framework.plots.style import save
from ntga_framework.reports import caveats, comparisons, contents, quality
from ntga_framework.reports.figures import Drawing, drawings, overview
from ntga_framework.reports.formats import BY_SUFFIX
from ntga_framework.reports.scores import Scores
from ntga_framework.reports.study import Study
from ntga_framework.reports.table import Table
from ntga_framework.reports.verdict import verdict
from ntga_framework.system import atomic
from ntga_framework.system.errors import unknown
from ntga_framework.system.messages import count

FORMAT = 1
PAGE, MANIFEST = "report.html", "report.json"
_OWN_FILE = re.compile(r"(tables|figures)/[\w-][\w.-]*\.(csv|md|tex|png|pdf)")


def _file_name(name: str) -> str:
    """Without the dots that mislead LaTeX's includegraphics, and short enough in bytes for two to a name."""
    return re.sub(r"[^\w-]+", "-", name).strip("-").encode()[:100].decode(errors="ignore") or "unnamed"


def write_report(
    study: Study,
    title: str,
    out: Path,
    pairs: Sequence[tuple[str, str]] = (),
    progress: Callable[[str], None] = lambda instance: None,
) -> list[Path]:
    """Returns the files written. `pairs` are the methods whose attainment differences are drawn."""
    for method in (name for pair in pairs for name in pair if name not in study.methods):
        raise unknown("method", method, study.methods)
    files = _Files(out)
    scores = Scores(study)
    sections = _sections(scores)
    for table in (table for tables in sections.values() for table in tables):
        for suffix, write in BY_SUFFIX.items():
            files.write(f"tables/{table.name}.{suffix}", write(table).encode())
    figures = {}
    for instance in study.instances:
        progress(instance.name)
        figures[instance.name] = [files.draw(instance.name, d) for d in drawings(scores, instance, pairs)]
    if len(figures) > 1:
        main = [files.draw("all", overview(scores))]
    else:
        [own] = figures.values()
        main, own[:] = own[:1], own[1:]
    notes, said = caveats.warnings(study), verdict(scores)
    sections["Significance"], untested = _fold(sections["Significance"])
    pages = jinja2.Environment(autoescape=True, trim_blocks=True, undefined=jinja2.StrictUndefined)
    page = pages.from_string(Path(__file__).with_name("report.html.jinja").read_text("utf-8")).render(
        title=title,
        study=study,
        runs=len(scores.of_run),
        notes=notes,
        verdict=said,
        main=main,
        untested=untested,
        sections=sections,
        figures=figures,
        version=__version__,
    )
    files.write(PAGE, page.encode(errors="replace"))
    return files.close({"title": title, "verdict": said, "notes": notes})


def _sections(scores: Scores) -> dict[str, list[Table]]:
    """The tables under each heading. One without rows is kept only if its note says why it has none."""
    study, averages = scores.study, quality.averages_table(scores)
    sections = {
        "Quality": [
            averages,
            quality.quality_table(scores),
            quality.reference_table(scores),
            quality.purity_table(scores),
            quality.time_table(scores),
        ],
        "Significance": [
            comparisons.signed_rank_table(scores),
            comparisons.friedman_table(scores),
            *(comparisons.rank_sum_table(scores, measure) for measure in comparisons.tested(scores)),
        ],
        "Data": [
            contents.left_out_table(study),
            contents.methods_table(study),
            contents.instances_table(study),
            contents.runs_table(scores),
        ],
    }
    return {name: [t for t in tables if t.rows or t is averages] for name, tables in sections.items()}


def _fold(tests: list[Table]) -> tuple[list[Table], list[Table]]:
    """The tables without the tests that had too few values, and the tables that have no others."""
    made, untested = [], []
    for table in tests:
        # A method's place in a ranking has no verdict of its own.
        rows = [row for row in table.rows if not comparisons.too_few(row)]
        if not any(row[-1] for row in rows):
            untested.append(table)
        elif (left := len(table.rows) - len(rows)) and all(row[-1] for row in rows):
            note = f"{table.note} Only the files list the {count(left, 'test')} with too few values."
            made.append(dataclasses.replace(table, rows=rows, note=note))
        else:
            made.append(table)
    return made, untested


class _Files:
    """The files of a report. They replace those of an earlier one, and nothing else in the folder."""

    def __init__(self, out: Path) -> None:
        self._out = out
        self._names: list[str] = []
        try:
            for folder in ("tables", "figures"):
                (out / folder).mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise atomic.cannot_write(out, error) from error

    def write(self, name: str, content: bytes) -> None:
        with atomic.writing(self._out / name, durable=False) as file:
            file.write(content)
        self._names.append(name)

    def draw(self, instance: str, drawing: Drawing) -> dict[str, str]:
        """Saves a figure, and returns what the page needs to show it."""
        stem = wanted = f"figures/{_file_name(instance)}_{_file_name(drawing.name)}"
        taken, copies = {name.lower() for name in self._names}, 1
        while f"{stem}.png".lower() in taken:
            copies += 1
            stem = f"{wanted}_{copies}"
        contents = {"png": io.BytesIO(), "pdf": io.BytesIO()}
        for kind, content in contents.items():
            save(drawing.figure, content, kind)
            drawing.figure.set_layout_engine("none")  # laid out once is enough
            self.write(f"{stem}.{kind}", content.getvalue())
        drawing.figure.clear()
        png = base64.b64encode(contents["png"].getvalue()).decode()
        return {"stem": stem, "caption": drawing.caption, "png": png}

    def close(self, summary: dict[str, object]) -> list[Path]:
        manifest, written = self._out / MANIFEST, {name.lower() for name in self._names}
        with contextlib.suppress(OSError, ValueError, KeyError, TypeError):
            for name in json.loads(manifest.read_bytes())["files"]:
                if _OWN_FILE.fullmatch(name) and name.lower() not in written:
                    (self._out / name).unlink(missing_ok=True)
        atomic.write_json(manifest, {"format": FORMAT, **summary, "files": self._names})
        return [*(self._out / name for name in self._names), manifest]
