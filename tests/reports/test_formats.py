import csv
import io
import shutil
import subprocess
from pathlib import Path

import pytest
from markdown_it import MarkdownIt

from ntga_framework.reports.formats import to_csv, to_latex, to_markdown
from ntga_framework.reports.table import Column, Number, Table

NAMES = [
    "=1+1",
    " @SUM(A1)",
    "-2+3",
    "a;=1+1",
    "<b>x</b> &amp; [y](z)",
    "*a* _b_ `c` ~~d~~ moea_nsm",
    "a | b",
    r"[1pt] \relax 50% $x^2$ #1 {~} --",
    'Köln CO₂, "old"',
]


def named(names):
    rows = [[name, Number(1.5, 0.25, True)] for name in names]
    return Table("t", names[-1], names[-2], [Column(names[0]), Column("HV", ".2f")], rows)


def test_each_format_of_a_small_table():
    rows = [["x", "a", Number(1 / 3, 0.5, True)], ["x", "b", Number(0.25)], ["y", "a", None]]
    table = Table("q", "Title", "Note.", [Column("I"), Column("M"), Column("HV", ".2f")], rows, grouped=True)
    assert to_csv(table) == f"I,M,HV,HV sd,best\nx,a,{1 / 3},0.5,HV\nx,b,0.25,,\ny,a,,,\n"
    assert "|---|---|--:|\n| x | a | **0.33 ± 0.50** |\n|  | b | 0.25 |\n" in to_markdown(table)
    assert "x & a & \\textbf{0.33 $\\pm$ 0.50} \\\\\n & b & 0.25 \\\\\n\\midrule\ny & a & -- " in to_latex(
        table
    )


def test_a_fine_measure_gets_the_decimals_it_needs():
    table = Table("t", "", "", [Column("Spacing", ".5f")], [[Number(0.0000056)], [Number(0.001)]])
    assert "| 0.0000056 |\n| 0.0010000 |" in to_markdown(table)


@pytest.mark.parametrize("separator", ",;")
def test_no_csv_cell_is_a_formula(separator):
    rows = list(csv.reader(io.StringIO(to_csv(named(NAMES))), delimiter=separator))
    assert not [cell for row in rows for cell in row if cell.strip().startswith(tuple("=+-@"))]
    if separator == ",":
        assert [row[0].replace("'", "") for row in rows[1:]] == NAMES


def test_markdown_renders_names_as_they_are():
    tokens = MarkdownIt().enable(["table", "strikethrough"]).parse(to_markdown(named([*NAMES, "two\nlines"])))
    cells = [token.children for token in tokens if token.type == "inline"][3::2]
    assert {part.type for cell in cells for part in cell} == {"text"}
    assert ["".join(part.content for part in cell) for cell in cells] == [*map(str.strip, NAMES), "two lines"]


def test_latex_escapes_every_special_sign():
    expected = (
        r"{[}1pt{]} \textbackslash{}relax 50\% \$x\textasciicircum{}2\$ \#1 \{\textasciitilde{}\} -{}- &"
    )
    assert expected in to_latex(named(NAMES))


def test_a_long_latex_table_continues_in_more_floats():
    text = to_latex(named([f"row{number}" for number in range(100)]))
    assert (text.count(r"\begin{table*}"), text.count(r"\label"), text.count(r"\textbf")) == (3, 1, 100)


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
def test_latex_compiles():
    preamble = r"\documentclass{article}\usepackage{booktabs,graphicx}\begin{document}"
    Path("paper.tex").write_text(f"{preamble}\n{to_latex(named(NAMES * 7))}\\end{{document}}", "utf-8")
    done = subprocess.run(
        ["pdflatex", "-halt-on-error", "paper"], capture_output=True, stdin=subprocess.DEVNULL
    )
    assert done.returncode == 0, done.stdout
