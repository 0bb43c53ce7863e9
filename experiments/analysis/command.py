"""From the options of ``lancor analyze`` to an analysis."""

import csv
from argparse import Namespace
from dataclasses import fields
from functools import partial
from typing import Any

from experiments.analysis import matrix, pair
from experiments.analysis.outputs import Analysis, matrix_pictures, score_pictures
from experiments.config.entries import resolve
from experiments.config.library import Library, read_yaml
from experiments.messages import UserError
from experiments.reading.selection import Selected, Selection, read_selection
from experiments.reading.series import SeriesOptions
from experiments.reading.sources import FileOptions
from lancor.machinery.arrays import Kind

_NOT_SETTINGS = ("format", "output_dir")


def analyse(options: Namespace) -> Analysis:
    series = SeriesOptions(
        [] if options.time is None else [options.time],
        options.log_returns,
        options.lag,
        options.start,
        options.end,
        options.drop_gaps,
    )
    file_options = FileOptions(
        **{own.name: getattr(options, own.name) for own in fields(FileOptions)}
    )
    settings = {
        k: str(v) if k == "file" else v
        for k, v in vars(options).items()
        if k not in _NOT_SETTINGS and v not in (None, [])
    }

    def read(columns: list[str]) -> Selected:
        return read_selection(
            options.file, Selection(columns, options.where, options.by, series), file_options
        )

    if options.x is None and options.y is None:
        if options.lag or options.measures:
            raise UserError(
                f"--{'lag' if options.lag else 'measures'} needs a pair: name it with --x and --y"
            )
        return _matrix_analysis(options, read(_split(options.columns)), settings)
    if options.columns or options.kind:
        raise UserError("--columns and --kind belong to the matrix; leave out --x and --y for that")
    if (options.x is None or options.y is None) and not options.lag:
        raise UserError("give both --x and --y, or one of them with --lag")
    measures = _measures(options)  # before reading, so that a mistyped name is reported at once
    selected = read([options.x or options.y, options.y or options.x])
    return _pair_analysis(options, selected, measures, series.axis_labels(selected.names), settings)


def _split(text: str | None) -> list[str]:
    """A name that holds a comma goes in double quotes."""
    names = next(csv.reader([text or ""], skipinitialspace=True))
    return list(dict.fromkeys(name.strip() for name in names if name.strip()))


def _measures(options: Namespace) -> list[pair.NamedMeasure]:
    library = Library.of(options.config_dir)
    names = _split(options.measures) or read_yaml(Library().file("study", "power"))["measures"]
    entries = [resolve("measure", name, library) for name in names]
    return [
        pair.NamedMeasure(
            own.label(), str(own.display.get("title", own.label())), own.build().value
        )
        for own in entries
    ]


def _pair_analysis(
    options: Namespace,
    selected: Selected,
    measures: list[pair.NamedMeasure],
    labels: list[str],
    settings: dict[str, Any],
) -> Analysis:
    chosen = pair.Settings(options.permutations or 999, options.confidence_level, options.seed)
    results = pair.analyse(selected, measures, chosen)
    noted = results.dropna(subset="note")
    groups = noted["group"].map("Group {}: ".format) if "group" in noted else ""
    notes = [
        f"{group}{', '.join(rows['method'])}: {note}."
        for (group, note), rows in noted.assign(prefix=groups).groupby(
            ["prefix", "note"], sort=False
        )
    ]
    tables = list(pair.tables(results, {own.name: own.title for own in measures}, labels, chosen))
    two_sided = [own.title for own in measures if own.measure.two_sided]
    methods = (
        f"p-values come from {chosen.permutations:,} permutations (all of them, where there are "
        "fewer), except for measures with a p-value of their own"
        f"{'; two-sided: ' * bool(two_sided)}{', '.join(two_sided)}. 'Of values' and 'of squares' "
        "are the two components of a Lancaster correlation. Its intervals are the conservative "
        "ones: with the plug-in covariance for the linear kind, and from 1,000 bootstrap "
        "resamples for the rank kind. All of them treat the pairs as independent draws. The seed "
        f"is {chosen.seed}."
    )
    pictures = partial(score_pictures, selected, labels)
    settings |= {"permutations": chosen.permutations}
    return Analysis(settings, results, tables, selected.notes + notes, methods, pictures)


def _matrix_analysis(options: Namespace, selected: Selected, settings: dict[str, Any]) -> Analysis:
    kind: Kind = options.kind or "rank"
    matrices = matrix.analyse(selected, kind, options.permutations, options.seed)
    methods = (
        f"The {kind} Lancaster correlation of each pair of columns, over the rows that are "
        f"complete in all of them. Each of {matrices[0].permutations:,} resamples permutes every "
        "column on its own. An adjusted p-value compares a pair with the largest coefficient of "
        f"each resample (single-step max-T), within its group. The seed is {options.seed}."
    )
    tables = list(matrix.tables(matrices, kind, options.seed))
    settings |= {"kind": kind, "permutations": matrices[0].permutations}
    pictures = partial(matrix_pictures, matrices)
    return Analysis(settings, matrix.all_pairs(matrices), tables, selected.notes, methods, pictures)
