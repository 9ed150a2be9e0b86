"""Writes a table as CSV, Markdown, LaTeX or plain text. In each, a user's name stays mere text."""

import csv
import io
import re
from collections.abc import Callable

from ntga_framework.reports.table import BLANK, Cell, Number, Table

_LATEX_ROWS = 42
"""As many as a page holds. A longer table continues in another float."""

_LATEX = {
    **{sign: "\\" + sign for sign in "&%$#_{}"},
    **{sign: "{" + sign + "}" for sign in "[]*"},  # after a line break they would be its arguments
    **{chr(0x2080 + digit): rf"\textsubscript{{{digit}}}" for digit in range(10)},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "`": r"\textasciigrave{}",
    '"': r"\texttt{\char34}",
    "±": r"$\pm$",
    BLANK: "--",
}


def one_line(text: str) -> str:
    """With a space for each line break or other control character."""
    return "".join(sign if sign.isprintable() else " " for sign in text)


def to_csv(table: Table) -> str:
    """Numbers in full, each deviation in a column of its own, and a last column for the best marks."""
    numbers = [[c for c in cells if isinstance(c, Number)] for cells in zip(*table.rows, strict=True)]
    numbers = numbers or [[] for _ in table.columns]
    spread = [any(cell.deviation is not None for cell in cells) for cells in numbers]
    marked = any(cell.best for cells in numbers for cell in cells)
    out = io.StringIO()
    writer = csv.writer(out, lineterminator="\n")
    titles = [
        title
        for column, both in zip(table.columns, spread, strict=True)
        for title in (column.title, f"{column.title} sd")[: 1 + both]
    ]
    writer.writerow(map(_inert, titles + ["best"] * marked))
    for row in table.rows:
        fields = [
            field for cell, both in zip(row, spread, strict=True) for field in _fields(cell)[: 1 + both]
        ]
        best = [c.title for c, cell in zip(table.columns, row, strict=True) if _is_best(cell)]
        writer.writerow(fields + [_inert(", ".join(best))] * marked)
    return out.getvalue()


def _is_best(cell: Cell) -> bool:
    return isinstance(cell, Number) and cell.best


def _fields(cell: Cell) -> tuple[object, object]:
    return (cell.value, cell.deviation) if isinstance(cell, Number) else (_inert(cell or ""), None)


def _inert(text: str) -> str:
    """Text that a spreadsheet will not run as a formula, even one that splits its rows at semicolons."""
    return re.sub(r'(^|;)(?=[\s"]*[=+\-@])', r"\1'", one_line(text))


def markdown_text(text: str) -> str:
    return re.sub(r"[\\`*\[\]<>|&~$]|(?<![^\W_])_|_(?![^\W_])|^[#+-](?=\s|#)", r"\\\g<0>", one_line(text))


def to_markdown(table: Table) -> str:
    lines = [f"**{markdown_text(table.title)}.** {markdown_text(table.note)}".rstrip(), ""]
    lines.append("| " + " | ".join(markdown_text(column.title) for column in table.columns) + " |")
    lines.append("|" + "|".join("--:" if column.style else "---" for column in table.columns) + "|")
    for block in table.blocks():
        for row in block:
            cells = (f"**{markdown_text(text)}**" if best else markdown_text(text) for text, best in row)
            lines.append("| " + " | ".join(cells) + " |")
    return "\n".join(lines) + "\n"


def latex_text(text: str) -> str:
    hyphens_apart = re.split(r"(?<=-)(?=-)", one_line(text))  # or they would join into a dash
    return "{}".join("".join(_LATEX.get(sign, sign) for sign in piece) for piece in hyphens_apart)


def to_latex(table: Table) -> str:
    """Floats for `\\input`, which shrink to the width of the page if they must."""
    pages: list[list[str]] = [[]]
    for block in table.blocks():
        rows = [
            " & ".join(rf"\textbf{{{latex_text(t)}}}" if best else latex_text(t) for t, best in row) + r" \\"
            for row in block
        ]
        for start in range(0, len(rows), _LATEX_ROWS):
            piece = rows[start : start + _LATEX_ROWS]
            if pages[-1] and len(pages[-1]) + len(piece) > _LATEX_ROWS:
                pages.append([])
            pages[-1] += [r"\midrule", *piece]
    lines = [r"% Needs \usepackage{booktabs,graphicx}, and \usepackage[T1]{fontenc} for some accents"]
    for index, page in enumerate(pages):
        caption = latex_text(f"{table.title} (continued)." if index else f"{table.title}. {table.note}")
        lines += [
            r"\begin{table*}[tp]",
            r"\centering\small",
            rf"\caption{{{caption.strip()}}}" + rf"\label{{tab:{table.name}}}" * (index == 0),
            r"\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%",
            rf"\begin{{tabular}}{{{''.join('r' if column.style else 'l' for column in table.columns)}}}",
            r"\toprule",
            " & ".join(latex_text(column.title) for column in table.columns) + r" \\",
            *page,
            r"\bottomrule",
            r"\end{tabular}}",
            r"\end{table*}",
        ]
    return "\n".join(lines) + "\n"


def to_text(table: Table) -> str:
    """Aligned columns for a terminal."""
    rows = [[column.title for column in table.columns]]
    rows += [[one_line(text).replace(BLANK, "-") for text, _ in row] for b in table.blocks() for row in b]
    widths = [max(map(len, cells)) for cells in zip(*rows, strict=True)]
    pads = [str.rjust if column.style else str.ljust for column in table.columns]
    lines = ("  ".join(pad(text, n) for pad, text, n in zip(pads, row, widths, strict=True)) for row in rows)
    return "".join(f"{line.rstrip()}\n" for line in lines)


BY_SUFFIX: dict[str, Callable[[Table], str]] = {"csv": to_csv, "md": to_markdown, "tex": to_latex}
