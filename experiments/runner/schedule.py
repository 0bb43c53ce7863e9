"""Which tasks a design still needs. They are made one at a time, as workers ask for them."""

import heapq
from collections.abc import Callable, Iterable, Iterator, Mapping

from experiments.simulation.task import Recipe, Task
from experiments.store.chunks import ChunkStore
from experiments.store.design import Cell, Design, Study
from experiments.summaries.sample_size import needed_sizes

_SEPARATE_ABOVE = 1_000  # points; there a single method is enough work for a task


def stages(design: Design, store: ChunkStore) -> Iterator[list[Cell]]:
    """Lists of cells. Each list depends on the outcomes of the ones before it."""
    searches = [study for study in design.studies if study.kind == "sample_size"]
    yield distinct(
        cell
        for study in design.studies
        for cell in (side_cells(study) if study in searches else all_cells(study))
    )
    for study in searches:
        for n in study.sample_sizes:
            yield [
                cell
                for scenario in study.scenarios
                for method in study.methods
                if n in needed_sizes(study, scenario, method, store)
                for cell in study.cells(scenario, n, method)
            ]


def side_cells(study: Study) -> Iterator[Cell]:
    return (cell for scenario in study.scenarios for cell in study.side_cells(scenario))


def all_cells(study: Study) -> Iterator[Cell]:
    for scenario in study.scenarios:
        for n in study.sizes(scenario):
            for method in study.methods:
                yield from study.cells(scenario, n, method)
                yield from filter(None, [study.cost_cell(scenario, n, method)])
    yield from side_cells(study)


def distinct(cells: Iterable[Cell]) -> list[Cell]:
    """Tables may share cells, as those of coverage and of length do."""
    ordered = sorted(cells, key=lambda cell: cell.replications)
    return list({cell.address: cell for cell in ordered}.values())


def effort(cell: Cell) -> float:
    """A rough cost of one replication, which only paces the progress bar."""
    if cell.method is None:
        return 2e5 if cell.job == "truth" else 1
    size = cell.n * (cell.n / 25 if cell.method.time_power == 2 else 1)
    permutations = cell.settings.get("permutations", 0)
    return size * (
        permutations / 100 if cell.job in ("pvalue", "cost") else 1 if permutations else 0.2
    )


def tasks(
    cells: list[Cell],
    store: ChunkStore,
    recipes: Mapping[str, Recipe],
    found_done: Callable[[float], None],
) -> Iterator[Task]:
    """All cells advance together, so that an unfinished run has something to show for each.

    ``found_done`` is told the effort of whatever is stored already.
    """
    groups: dict[object, list[Cell]] = {}
    for cell in cells:
        alone = cell.method is None or cell.n > _SEPARATE_ABOVE
        groups.setdefault(cell.address if alone else (cell.scenario.key, cell.stream), []).append(
            cell
        )

    def turns(group: list[Cell]) -> Iterator[tuple[float, int, list[Cell]]]:
        count = max(cell.chunk_count for cell in group)
        return ((chunk / count, chunk, group) for chunk in range(count))

    dearest_first = sorted(groups.values(), key=lambda group: -sum(map(effort, group)))
    for _, chunk, group in heapq.merge(*map(turns, dearest_first), key=lambda turn: turn[0]):
        missing = [(cell, store.missing(cell, chunk)) for cell in group]
        found_done(
            sum(effort(cell) * (len(cell.rows(chunk)) - len(rows)) for cell, rows in missing)
        )
        if work := [(cell, rows) for cell, rows in missing if rows]:
            keys = [group[0].scenario.key, *(cell.method.key for cell, _ in work if cell.method)]
            yield Task(chunk, work, {key: recipes[key] for key in keys})
