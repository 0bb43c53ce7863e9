"""Trying users' functions before any work starts."""

import itertools
import traceback
from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

from competitors.adapters.function import FunctionMeasure
from experiments.config.planning import Plan
from experiments.messages import UserError, one_line
from experiments.simulation.jobs import measure_job
from experiments.simulation.task import draw_replication, draw_samples
from experiments.store.design import Cell, Method, Study
from lancor.machinery.validation import check_stack

_TRIES = 30  # for each scenario and n, until one works


def try_user_functions(plan: Plan) -> None:
    """Raise, with its traceback, if a sampler or a statistic fails every time."""
    for study in plan.design.studies:
        for scenario in study.scenarios:
            if scenario.from_sampler:
                distribution = plan.recipes[scenario.key].build()
                cells = [
                    Cell("sample", study.seed, scenario, n, None, {}, 1) for n in study.sample_sizes
                ]
                turns = itertools.product(range(_TRIES), cells)
                attempts = (partial(_draw, distribution, cell, row) for row, cell in turns)
                _until_one_works(f"distribution {scenario.label}", attempts)
        for method in study.methods:
            if type(measure := plan.recipes[method.key].build()) is FunctionMeasure:
                _until_one_works(f"measure {method.name}", _attempts(plan, study, method))
                if measure.rank_only:
                    _check_rank_only(method, measure)


def _check_rank_only(method: Method, measure: FunctionMeasure) -> None:
    try:
        agrees = measure.agrees_on_ranks()
    except Exception:  # it has worked on a real sample, and its failures are counted there
        return
    if not agrees:
        raise UserError(
            f"measure {method.name}: rank_only is set, but its value changes when the data are "
            "replaced by their ranks"
        )


def _draw(distribution: Any, cell: Cell, replication: int) -> None:
    for name, values in zip("xy", draw_replication(distribution, cell, replication), strict=True):
        check_stack(name, values)


def _attempts(plan: Plan, study: Study, method: Method) -> Iterable[Callable[[], Any]]:
    measure = plan.recipes[method.key].build()
    for replication, scenario in itertools.product(range(_TRIES), study.scenarios):
        for n in study.sizes(scenario):
            cell = study.cells(scenario, n, method)[0]
            samples, _ = draw_samples(plan.recipes[scenario.key].build(), cell, [replication])
            if len(samples):
                # A short test without the null law shows all that can go wrong, and costs little.
                settings = cell.settings | {"shared_null": False, "keep_pvalues": True}
                short = Cell(cell.job, 0, scenario, n, method, settings | {"permutations": 3}, 1)
                yield partial(measure_job(short, measure), samples)


def _until_one_works(what: str, attempts: Iterable[Callable[[], Any]]) -> None:
    errors: list[BaseException] = []
    for attempt in attempts:
        try:
            attempt()
            return
        except (Exception, SystemExit) as error:
            errors = errors or [error]
    for first in errors:
        trace = "".join(traceback.format_exception(first)).rstrip()
        raise UserError(f"{what} failed on every sample tried: {one_line(first)}\n{trace}")
