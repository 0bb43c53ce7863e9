"""Writing tables and figures to a folder, with one HTML file that holds them all."""

import base64
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

import jinja2

from experiments.output.figures import Picture
from experiments.output.table import Table, latex_document
from experiments.store.chunks import write_atomically


@dataclass(frozen=True)
class Section:
    title: str
    paragraphs: Sequence[str] = ()
    tables: Sequence[Table] = ()
    pictures: Sequence[Picture] = ()
    terms: dict[str, str] = field(default_factory=dict)


def write_report(
    folder: Path,
    title: str,
    warnings: Sequence[str],
    sections: Sequence[Section],
    tables: Sequence[Table],
) -> None:
    """``tables`` also get files of their own, as do all the sections' pictures."""
    for table in tables:
        write_atomically(folder / "tables" / f"{table.name}.csv", table.to_csv())
        write_atomically(folder / "tables" / f"{table.name}.tex", table.to_latex())
    write_atomically(folder / "tables.tex", latex_document(tables))
    for picture in (own for section in sections for own in section.pictures):
        write_atomically(folder / "figures" / f"{picture.name}.pdf", picture.pdf)
        write_atomically(folder / "figures" / f"{picture.name}.png", picture.png)
    environment = jinja2.Environment(autoescape=True, trim_blocks=True, lstrip_blocks=True)
    environment.filters["base64"] = lambda content: base64.b64encode(content).decode()
    template = environment.from_string(
        Path(__file__).with_name("report.html.j2").read_text("utf-8")
    )
    shown = [own for own in sections if own.paragraphs or own.tables or own.pictures or own.terms]
    write_atomically(
        folder / "report.html", template.render(title=title, warnings=warnings, sections=shown)
    )
