"""Trying users' functions, and compiling ours, before any work starts."""

import itertools
import traceback
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any

from competitors.adapters.function import FunctionMeasure
from experiments.config.planning import Plan
from experiments.messages import UserError, one_line
from experiments.plugins.r_session import RError
from experiments.runner.compiling import TRIAL_POINTS
from experiments.runner.schedule import task_for
from experiments.simulation.samples import draw_replication, draw_stacks, figure_cell
from experiments.simulation.task import records_of
from experiments.store.design import Cell, Method, Scenario, Study
from lancor.machinery.validation import check_stack

_TRIES = 30  # for each scenario and n, until one works


def kernel_trials(plan: Plan) -> list[Callable[[], object]]:
    """One small task for each of our methods, at each size and form of data that it meets."""
    trials: dict[object, Callable[[], object]] = {}
    for study in plan.design.studies:
        for scenario, n, method in study.grid():
            size = n if scenario.n else min(n, TRIAL_POINTS)
            form = (
                method.key,
                study.kind.tests(study.metrics),
                min(n, TRIAL_POINTS),
                scenario.has_vectors,
                scenario.tied,
            )
            if (
                method.built_in
                and form not in trials
                and size <= 1000
                and (cells := study.cells(scenario, n, method))
            ):
                cell = cells[0].job.trial(replace(cells[0], n=size))
                trials[form] = partial(records_of, task_for(0, [(cell, [0])], plan.recipes))
    first_use = list(dict.fromkeys(form[0] for form in trials))  # type: ignore[index]
    return [trials[form] for form in sorted(trials, key=lambda own: first_use.index(own[0]))]  # type: ignore[index]


def try_user_functions(plan: Plan) -> None:
    """Raise, with its traceback, if a sampler or a method fails every time."""
    for study in plan.design.studies:
        for scenario in study.scenarios:
            if scenario.from_sampler:
                distribution = plan.recipes[scenario.key].build()
                cells = [replace(figure_cell(study, scenario), n=n) for n in study.sample_sizes]
                turns = itertools.product(range(_TRIES), cells)
                attempts = (partial(_draw, distribution, cell, row) for row, cell in turns)
                _until_one_works(f"distribution {scenario.label} failed on every sample", attempts)
        for method in study.methods:
            if (built := plan.recipes[method.key].build()).from_function:
                for has_vectors, what in ((False, "sample"), (True, "sample of vectors")):
                    scenarios = [own for own in study.scenarios if own.has_vectors == has_vectors]
                    tried = _attempts(plan, study, scenarios, method)
                    _until_one_works(f"measure {method.name} failed on every {what}", tried)
                if isinstance(built, FunctionMeasure) and built.rank_only:
                    _check_rank_only(method, built)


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
        check_stack(name, values[None])


def _attempts(
    plan: Plan, study: Study, scenarios: list[Scenario], method: Method
) -> Iterator[Callable[[], Any]]:
    built = plan.recipes[method.key].build()
    places = [(own, n) for own in scenarios for n in study.sizes(own)]
    turns = itertools.product(range(_TRIES), places)
    for replication, (scenario, n) in itertools.islice(turns, max(2 * _TRIES, len(places))):
        for cell in study.cells(scenario, n, method)[:1]:
            for samples in draw_stacks(plan.recipes[scenario.key].build(), cell, [replication], {}):
                yield partial(cell.job.run, cell.job.trial(cell), built, samples)


def _until_one_works(complaint: str, attempts: Iterable[Callable[[], Any]]) -> None:
    errors: list[BaseException] = []
    for attempt in attempts:
        try:
            attempt()
            return
        except (Exception, SystemExit) as error:
            errors = errors or [error]
    for first in errors:
        if isinstance(first, RError):
            raise UserError(f"{complaint} tried: {first}")
        trace = "".join(traceback.format_exception(first)).rstrip()
        raise UserError(f"{complaint} tried: {one_line(first)}\n{trace}")
