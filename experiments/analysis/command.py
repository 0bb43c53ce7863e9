"""From the options of ``lancor analyze`` to an analysis."""

from argparse import Namespace
from dataclasses import fields
from functools import partial
from typing import Any

from experiments.analysis import matrix, pair
from experiments.analysis.outputs import Analysis, matrix_pictures, score_pictures
from experiments.config.entries import resolve
from experiments.config.library import Library, read_yaml
from experiments.messages import UserError
from experiments.reading.selection import Selected, Selection, read_selection, split_names
from experiments.reading.series import SeriesOptions
from experiments.reading.sources import FileOptions
from lancor.machinery.arrays import Kind
from lancor.machinery.progress import showing

_COVARIANCES = (
    "with the plug-in covariance for the linear kind, and from 1,000 bootstrap resamples for the "
    "rank kind. "
)
_INTERVALS = {
    "adjusted": "Its intervals are lancor's adjusted ones, from the jackknife. ",
    "conservative": f"Its intervals are the paper's conservative ones: {_COVARIANCES}",
    "plain": f"Its intervals are the paper's plain ones: {_COVARIANCES}",
    "none": "",
}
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
        if k not in _NOT_SETTINGS
        and v not in (None, [])
        and (v is not False or k in ("log_returns", "drop_gaps"))
    }

    def read(**choice: Any) -> Selected:
        with showing(f"Reading {options.file.name}"):
            selection = Selection(where=options.where, by=options.by, series=series, **choice)
            return read_selection(options.file, selection, file_options)

    if options.x is None and options.y is None:
        for flag in filter(vars(options).get, ("lag", "measures", "interval")):
            raise UserError(f"--{flag} needs a pair: name it with --x and --y")
        excluded = [name for own in options.exclude for name in split_names(own)]
        selected = read(
            columns=split_names(options.columns),
            exclude=excluded,
            keeps_incomplete=options.pairwise,
        )
        return _matrix_analysis(options, selected, settings)
    for flag in filter(vars(options).get, ("columns", "kind", "exclude", "pairwise")):
        raise UserError(f"--{flag} belongs to the matrix; leave out --x and --y for that")
    if (options.x is None or options.y is None) and not options.lag:
        raise UserError("give both --x and --y, or one of them with --lag")
    measures = _measures(options)  # before reading, so that a mistyped name is reported at once
    selected = read(columns=[], pair=(options.x or options.y, options.y or options.x))
    if len(selected.names) > 2:
        measures = _for_vectors(measures, bool(options.measures))
    return _pair_analysis(options, selected, measures, series, settings)


def _measures(options: Namespace) -> list[pair.NamedMeasure]:
    library = Library.of(options.config_dir)
    names = split_names(options.measures) or read_yaml(Library().file("study", "power"))["measures"]
    entries = [resolve("measure", name, library) for name in names]
    return [
        pair.NamedMeasure(own.label(), own.label(key="title"), own.build().value) for own in entries
    ]


def _for_vectors(measures: list[pair.NamedMeasure], are_named: bool) -> list[pair.NamedMeasure]:
    if are_named and (unfit := [own.name for own in measures if not own.measure.takes_vectors]):
        raise UserError(f"these measures take two variables, not vectors: {', '.join(unfit)}")
    return [own for own in measures if own.measure.takes_vectors]


def _pair_analysis(
    options: Namespace,
    selected: Selected,
    measures: list[pair.NamedMeasure],
    series: SeriesOptions,
    settings: dict[str, Any],
) -> Analysis:
    chosen = pair.Settings(
        options.permutations or 999,
        options.confidence_level,
        options.seed,
        options.interval or "conservative",
    )
    x_names, y_names = selected.names[: selected.x_columns], selected.names[selected.x_columns :]
    labels = series.axis_labels(
        [own[0] if len(own) == 1 else f"({', '.join(own)})" for own in (x_names, y_names)]
    )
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
        f"are the two components of a Lancaster correlation. {_INTERVALS[chosen.interval]}The "
        "pairs "
        f"are treated as independent draws. The seed is {chosen.seed}."
    )
    pictures = partial(score_pictures, selected, series.axis_labels([x_names[0], y_names[0]]))
    settings |= {"permutations": chosen.permutations}
    return Analysis(settings, results, tables, selected.notes + notes, methods, pictures)


def _matrix_analysis(options: Namespace, selected: Selected, settings: dict[str, Any]) -> Analysis:
    kind: Kind = options.kind or "rank"
    matrices = matrix.analyse(selected, kind, options.permutations, options.seed)
    methods = (
        f"The {kind} Lancaster correlation of each pair of columns, over the rows that are "
        "complete "
        f"in {'that pair' if options.pairwise else 'all of them'}. Each of "
        f"{matrices[0].permutations:,} resamples permutes every "
        f"{'pair' if options.pairwise else 'column'} on its own. An adjusted p-value compares a "
        "pair "
        "with the largest coefficient of each resample (single-step max-T), within its group. The "
        f"seed is {options.seed}."
    )
    tables = list(matrix.tables(matrices, kind, options.seed))
    settings |= {"kind": kind, "permutations": matrices[0].permutations}
    pictures = partial(matrix_pictures, matrices)
    return Analysis(settings, matrix.all_pairs(matrices), tables, selected.notes, methods, pictures)
