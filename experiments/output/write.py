"""Every output of a run, from its summary."""

import json
from collections.abc import Iterator
from pathlib import Path

import pandas as pd

from experiments.output import methods_text
from experiments.output.report import Section, write_report
from experiments.output.study_figures import all_pictures
from experiments.output.study_tables import all_tables, run_note
from experiments.output.table import Column, Table, Value
from experiments.output.text import csv_text
from experiments.store.chunks import write_atomically
from experiments.store.folder import RunFolder
from experiments.summaries import agreement
from experiments.summaries.power import ranking
from experiments.summaries.tidy import Summary


def write_all(folder: RunFolder, summary: Summary) -> None:
    design = summary.design
    write_atomically(folder.path / "results.csv", csv_text(summary.results))
    sections, frames = [], {"failures.csv": summary.failures, **_power_frames(summary)}
    if design.reproduces_paper:
        comparison = frames["comparison.csv"] = agreement.compare(summary)
        lines = list(agreement.verdict(comparison))
        sections.append(Section("Agreement with the paper", lines, [_agreement_table(comparison)]))
    for name, frame in frames.items():
        if len(frame):
            write_atomically(folder.path / name, csv_text(frame))
        else:
            (folder.path / name).unlink(missing_ok=True)
    tables = all_tables(summary)
    sections += [
        Section("Tables", tables=tables),
        Section("Figures", pictures=all_pictures(summary, folder.store)),
        Section("Methods", [*_method_paragraphs(summary), *_software(folder.path)]),
        Section("Scenarios and methods", terms=_terms(summary)),
    ]
    kind = design.studies[0].kind.replace("_", " ")
    title = (
        "Holzmann and Klar (2024), reproduced"
        if design.reproduces_paper
        else f"lancor: {kind} study"
    )
    write_report(
        folder.path,
        title,
        [*filter(None, [run_note(summary)]), *summary.warnings],
        sections,
        tables,
    )


def terminal_text(summary: Summary) -> str:
    """The agreement with the paper, or else the study's main tables."""
    if summary.design.reproduces_paper:
        comparison = agreement.compare(summary)
        return "\n".join(
            [
                _agreement_table(comparison).to_text(),
                *agreement.verdict(comparison),
                run_note(summary),
            ]
        ).strip()
    main = {name for frame in summary.frames for name in frame.get("table", ())}
    tables = [own for own in all_tables(summary) if own.name in main or own.corner == "measure"]
    return "\n\n".join(table.to_text() for table in tables)


def _power_frames(summary: Summary) -> dict[str, pd.DataFrame]:
    """Timings stay in these files, so that results.csv is the same on every run."""
    pairs = zip(summary.design.studies, summary.frames, strict=True)
    frames = [frame for study, frame in pairs if study.kind == "power" and study.summary]
    if not frames:
        return {}
    rows = pd.concat(frames)
    names = {
        "value": "power",
        "_seconds": "seconds_per_test",
        "_seconds_as_run": "seconds_per_replication",
        "_permutations": "mean_permutations",
    }
    costs = rows[["scenario", "method", "n", "alpha", *names]].rename(columns=names)
    return {"summary.csv": ranking(rows), "costs.csv": costs}


def _agreement_table(comparison: pd.DataFrame) -> Table:
    rows = [
        (row.table, [Value(str(row.cells)), Value(str(row.differ)), Value(f"{row.largest_z:.1f}")])
        for row in agreement.by_table(comparison).itertuples()
    ]
    columns = [Column(name, name) for name in ("cells", "differ", "largest z")]
    text = "Agreement with the published tables; z is the gap beyond rounding, in standard errors."
    return Table("comparison.csv", text, "table", columns, rows)


def _method_paragraphs(summary: Summary) -> Iterator[str]:
    tables: dict[str, list[str]] = {}
    for study, frame in zip(summary.design.studies, summary.frames, strict=True):
        tables.setdefault(methods_text.paragraph(study), []).extend(
            dict.fromkeys(frame.get("table", ()))
        )
    for text, names in tables.items():
        yield f"{', '.join(names)}: {text}" if len(tables) > 1 else text


def _software(folder: Path) -> Iterator[str]:
    try:
        run = json.loads((folder / "provenance.json").read_bytes())["runs"][-1]
    except (FileNotFoundError, ValueError, LookupError):
        return
    packages = ", ".join(f"{name} {version}" for name, version in run["packages"].items())
    yield f"Software: Python {run['python']}, {packages}."


def _terms(summary: Summary) -> dict[str, str]:
    studies = summary.design.studies
    scenarios = {own.label: own.description for study in studies for own in study.scenarios}
    return scenarios | {own.title: own.description for study in studies for own in study.methods}
