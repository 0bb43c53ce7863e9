"""Tables as LaTeX for a one-column article. It needs amsmath, booktabs, graphicx and longtable.

A table that is too wide is cut into blocks of columns, one below the other. One that is too long
for a page is a longtable. Widths are estimated from the characters.
"""

import re
import textwrap
from collections.abc import Iterator, Sequence
from dataclasses import replace

from experiments.output.table import Column, Line, Table, Value
from experiments.output.text import latex

_TEXT_WIDTH = 345  # points, in the article class
_SHRINKABLE = 1.13  # by this much, 9 pt type is still 8 pt
_PADDING = 6
_LINES_PER_FLOAT = 36
_LONGEST_TEXT, _LONGEST_HEAD = 26, 11  # characters; beyond, they are wrapped
_EQUATION = re.compile(r"(?<![\w\\-])([αnBpk]) = (\d+(?:,\d{3})*(?:\.\d+)?(?:e-\d+)?)")


def to_latex(table: Table) -> str:
    caption = _with_mathematics(table.full_caption)
    if table.named and table.named.symbol:
        caption = caption.replace(
            f" of {latex(table.named.label)} ", f" of ${table.named.symbol}$ ", 1
        )
    title = rf"\caption{{{caption}}}\label{{tab:{table.name}}}"
    height = len(table.lines) + sum(bool(name) for name, _ in table.groups()) + 4
    blocks = list(_blocks(table, _SHRINKABLE * _TEXT_WIDTH))
    if len(blocks) * height <= _LINES_PER_FLOAT:
        body = "\n\\par\\medskip\n".join(map(_boxed, blocks))
        has_room = len(list(_blocks(table, 0.85 * _TEXT_WIDTH))) == 1
        lines = [
            r"\begin{table}[htbp]",
            r"\centering",
            title + r"\smallskip",
            r"\small" if has_room else _SMALL,
            body,
            r"\end{table}",
        ]
    else:
        blocks = list(_blocks(table, _TEXT_WIDTH))
        parts = [
            _long(block, title if number == 0 else None) for number, block in enumerate(blocks)
        ]
        lines = [
            rf"\begingroup{_SMALL}\setlength{{\LTcapwidth}}{{\linewidth}}",
            *parts,
            r"\endgroup",
        ]
    return "\n".join(lines) + "\n"


_SMALL = rf"\small\setlength{{\tabcolsep}}{{{_PADDING // 2}pt}}"


def latex_document(tables: Sequence[Table]) -> str:
    """All the tables in one file that compiles on its own."""
    preamble = [
        r"\documentclass[a4paper]{article}",
        r"\usepackage{amsmath,booktabs,graphicx,longtable}",
        r"\usepackage[margin=2cm]{geometry}",
        r"\begin{document}",
    ]
    # A longtable must not meet floats that LaTeX still holds back, and it can hold only so many.
    body = [
        "\\clearpage\n" * ("longtable" in text or number % 8 == 7) + text
        for number, text in enumerate(map(to_latex, tables))
    ]
    return "\n".join([*preamble, *body, r"\end{document}", ""])


def _boxed(block: Table) -> str:
    shrink = r"\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%"
    begin = rf"\begin{{tabular}}{{{_alignment(block)}}}"
    return "\n".join(
        [shrink, begin, *_head(block), *_body(block), r"\bottomrule", r"\end{tabular}}"]
    )


def _long(block: Table, title: str | None) -> str:
    """Each longtable takes a number, so a further block gives its own back."""
    continued = (
        rf"\multicolumn{{{len(block.columns) + 1}}}{{l}}{{\tablename~\thetable{{}} (continued)}} \\"
    )
    return "\n".join(
        [
            *([] if title else [r"\addtocounter{table}{-1}"]),
            rf"\begin{{longtable}}{{{_alignment(block)}}}",
            rf"{title} \\" if title else continued,
            *_head(block),
            r"\endfirsthead",
            continued,
            *_head(block),
            r"\endhead",
            r"\bottomrule",
            r"\endfoot",
            *_body(block),
            r"\end{longtable}",
        ]
    )


def _alignment(block: Table) -> str:
    return "l" + "".join("l" if _holds_text(block, i) else "r" for i in range(len(block.columns)))


def _holds_text(table: Table, column: int) -> bool:
    return any(line.values[column].text[:1].isalpha() for line in table.lines)


def _head(block: Table) -> Iterator[str]:
    yield r"\toprule"
    if spanners := block.spanners():
        yield (
            " & ".join(
                [
                    "",
                    *(
                        rf"\multicolumn{{{span}}}{{c}}{{{_with_mathematics(text)}}}"
                        for text, span in spanners
                    ),
                ]
            )
            + r" \\"
        )
        starts = [2 + sum(span for _, span in spanners[:i]) for i in range(len(spanners))]
        yield "".join(
            rf"\cmidrule(l){{{start}-{start + span - 1}}}"
            for start, (_, span) in zip(starts, spanners, strict=True)
        )
    heads = [
        f"${own.symbol}$" if own.symbol else _stacked(_head_lines(own), "b", "r")
        for own in block.columns
    ]
    yield " & ".join([latex(block.corner), *heads]) + r" \\"
    yield r"\midrule"


def _body(block: Table) -> Iterator[str]:
    for number, (group, lines) in enumerate(block.groups()):
        if number:
            yield r"\addlinespace"
        if group:
            heading = _stacked(textwrap.wrap(group, 50), "t", "l")
            yield rf"\multicolumn{{{len(block.columns) + 1}}}{{l}}{{{heading}}} \\*"
        for line in lines:
            label = f"${line.symbol}$" if line.symbol else _stacked(_label_lines(line), "t", "l")
            yield " & ".join([r"\quad " * bool(group) + label, *map(_value, line.values)]) + r" \\"


def _head_lines(column: Column) -> list[str]:
    return textwrap.wrap(column.title, _LONGEST_HEAD, break_long_words=False) or [""]


def _label_lines(line: Line) -> list[str]:
    return textwrap.wrap(line.short or line.label, _LONGEST_TEXT) or [""]


def _stacked(lines: list[str], position: str, side: str) -> str:
    parts = [_with_mathematics(line) for line in lines]
    inner = r" \\ ".join(parts)
    return (
        inner
        if len(parts) < 2
        else rf"\begin{{tabular}}[{position}]{{@{{}}{side}@{{}}}}{inner}\end{{tabular}}"
    )


def _with_mathematics(text: str) -> str:
    """``n = 100`` is set in math; all else is text."""
    parts, written = _EQUATION.split(text), []
    for plain, name, value in zip(parts[::3], [*parts[1::3], ""], [*parts[2::3], ""], strict=True):
        written.append(
            " " * plain.startswith(" ")
            + latex(plain)
            + " " * (plain.endswith(" ") and not plain.isspace())
        )
        if name:
            digits = value.replace(",", "{,}").replace("e-", r"\text{e-}")
            written.append("$" + name.replace("α", r"\alpha") + f" = {digits}$")
    return "".join(written)


def _value(value: Value) -> str:
    is_negative = value.text[:1] == "-" and value.text[1:2].isdigit()
    text = (
        f"$-${latex(value.text[1:])}"
        if is_negative
        else _stacked(textwrap.wrap(value.text, _LONGEST_TEXT), "t", "l") or "--"
    )
    if value.mark:
        text = f"\\{'textbf' if value.mark == 'best' else 'underline'}{{{text}}}"
    text += rf"\textsuperscript{{{latex(value.flags)}}}" if value.flags else ""
    return text + (rf"\,({value.error})" if value.error else "")


def _blocks(table: Table, width: float) -> Iterator[Table]:
    """As few as fit, of about equal width."""
    labels = [
        _points(line.symbol, _label_lines(line)) + 10 * bool(line.group) for line in table.lines
    ]
    room = width - max([_points(None, [table.corner]), *labels])
    widths = [
        max(
            _points(column.symbol, _head_lines(column)),
            *(_value_points(line.values[number]) for line in table.lines),
            0,
        )
        for number, column in enumerate(table.columns)
    ]
    for count in range(1, len(widths) + 1):
        size = -(-len(widths) // count)
        parts = [slice(start, start + size) for start in range(0, len(widths), size)]
        if size == 1 or all(sum(widths[part]) <= room for part in parts):
            break
    for part in parts:
        lines = [replace(line, values=line.values[part]) for line in table.lines]
        yield replace(table, columns=table.columns[part], lines=lines)


def _value_points(value: Value) -> float:
    text = textwrap.wrap(value.text + f" ({value.error})" * bool(value.error), _LONGEST_TEXT)
    return _points(None, text) + 3 * bool(value.mark) + 4 * len(value.flags)


def _points(symbol: str | None, lines: list[str]) -> float:
    """The width in 9 pt Computer Modern, a little overestimated, with the padding."""
    if symbol:
        commands = re.sub(r"\\(widehat|text|hat|math\w+)|[{}_^]|\\,", "", symbol)
        return _PADDING + 5.2 * len(re.sub(r"\\[A-Za-z]+", "m", commands))

    def width(char: str) -> float:
        narrow, wide = char in " .,:;()ijlft", char.isupper() or char in "mw=%-"
        return 3.2 if narrow else 7.4 if wide else 4.8 if char.isascii() else 9

    return _PADDING + max((sum(map(width, line)) for line in lines), default=0)
