"""Writing tables and figures to a folder, with one HTML file that holds them all."""

import base64
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import jinja2

from experiments.output.drawing import figure_files
from experiments.output.figures import Picture
from experiments.output.table import Table
from experiments.output.typesetting import latex_document, to_latex
from experiments.store.chunks import write_atomically

_LIST = ".written"  # so that a later report removes these files, and none of the user's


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
    others: dict[str, str] | None = None,
) -> None:
    """``tables`` also get files of their own, as do the sections' pictures.

    ``others`` holds more files, by name.
    """
    pictures = [own for section in sections for own in section.pictures]
    files: dict[str, str | bytes] = {**(others or {}), "tables.tex": latex_document(tables)}
    for table in tables:
        files |= {
            f"tables/{table.name}.csv": table.to_csv(),
            f"tables/{table.name}.tex": to_latex(table),
        }
    files |= figure_files(folder, pictures)
    environment = jinja2.Environment(autoescape=True, trim_blocks=True, lstrip_blocks=True)
    environment.filters["base64"] = lambda content: base64.b64encode(content).decode()
    template = environment.from_string(
        Path(__file__).with_name("report.html.j2").read_text("utf-8")
    )
    shown = [own for own in sections if own.paragraphs or own.tables or own.pictures or own.terms]
    files["report.html"] = template.render(
        title=title, warnings=warnings, sections=shown, files=files
    )
    for name, content in files.items():
        write_atomically(folder / name, content)
    for stale in set(_written(folder)) - {folder / name for name in files}:
        stale.unlink(missing_ok=True)
    write_atomically(folder / _LIST, "".join(f"{name}\n" for name in sorted(files)))


def _written(folder: Path) -> Iterator[Path]:
    names = (folder / _LIST).read_text("utf-8").splitlines() if (folder / _LIST).is_file() else []
    places = (folder, folder / "tables", folder / "figures")
    return (
        folder / name
        for name in names
        if (folder / name).parent in places and (folder / name).is_file()
    )
