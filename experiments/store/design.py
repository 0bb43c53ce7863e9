"""What a run consists of, as plain data. With the chunks, it is all that a report needs.

Field names, cell addresses and chunk sizes are part of the stored format. A new field needs a
default, so that older run folders still open.
"""

import hashlib
import json
from dataclasses import asdict, dataclass, field
from functools import cached_property
from typing import Any, Self

FORMAT = 1


def digest(*content: Any) -> str:
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()[:24]


@dataclass(frozen=True)
class Scenario:
    key: str  # changes with the parameters and with the code
    stream: str  # changes with the parameters alone
    name: str
    label: str
    description: str
    recipe: str  # the Python expression that builds it
    family: str  # the label without the swept values
    swept: dict[str, Any] = field(default_factory=dict)
    independent: bool = False
    eighth_moments: bool = True
    from_sampler: bool = False  # a user's function, whose law may depend on n
    # For real data:
    n: int | None = None
    lag: int = 0  # as in the paper, a series' n is reported as its length: n + lag
    tied: bool = False
    permutations: int | None = None
    axis_labels: list[str] = field(default_factory=lambda: ["x", "y"])


@dataclass(frozen=True)
class Method:
    key: str
    stream: str
    name: str
    title: str
    symbol: str | None  # LaTeX mathematics
    description: str
    two_sided: bool = False
    own_pvalue: bool = False
    rank_only: bool = False
    ties_add_noise: bool = False
    time_power: int = 1
    interval_kind: str | None = None


@dataclass(frozen=True)
class Cell:
    """The replications of one job, for one scenario, n and method."""

    job: str  # power, level, cost, interval, estimate, pvalue, truth or sample
    seed: int
    scenario: Scenario
    n: int
    method: Method | None
    settings: dict[str, Any]
    replications: int

    @cached_property
    def address(self) -> str:
        """Depends on all that the outcomes depend on, and on nothing else."""
        method = self.method and self.method.key
        return digest(self.job, self.seed, self.scenario.key, self.n, method, self.settings)

    @cached_property
    def stream(self) -> int:
        """Replication r is drawn with ``rng=[stream, r]`` and tested with ``rng=stream + r``."""
        return int(digest(self.seed, self.scenario.stream, self.n), 16) % 2**62

    @property
    def chunk_size(self) -> int:
        return 250 if self.n <= 200 else 100 if self.n <= 1000 else 5 if self.n <= 100_000 else 1

    @property
    def chunk_count(self) -> int:
        return -(-self.replications // self.chunk_size)

    def rows(self, chunk: int) -> range:
        start = chunk * self.chunk_size
        return range(start, min(start + self.chunk_size, self.replications))


@dataclass(frozen=True)
class Study:
    """The keys of ``configs/run.yaml``, checked, with names resolved."""

    kind: str
    seed: int
    scenarios: list[Scenario]
    methods: list[Method]
    sample_sizes: list[int]
    replications: int
    max_replications: dict[str, int]  # by method
    alpha: list[float]
    permutations: int
    early_stop: float
    shared_null: bool
    keep_pvalues: bool
    level_check: bool
    reference: str | None
    target_power: float
    confidence_level: float
    resamples: int
    table: str | None
    metrics: list[str]
    digits: int
    mark_best: bool
    summary: bool
    scatter_plots: dict[str, list[str]]  # file name: scenario labels
    score_plots: dict[str, str]

    @property
    def is_power(self) -> bool:
        return self.kind in ("power", "sample_size")

    @property
    def replications_text(self) -> str:
        fewer = [
            f"{count:,} for {name}"
            for name, count in self.max_replications.items()
            if count < self.replications
        ]
        return f"{self.replications:,} replications" + f" ({', '.join(fewer)})" * bool(fewer)

    def sizes(self, scenario: Scenario) -> list[int]:
        return [scenario.n] if scenario.n else self.sample_sizes

    def table_name(self, metric: str, n: int | None = None, alpha: float | None = None) -> str:
        name = self.table if self.table and metric == self.metrics[0] else metric
        if self.table and name != self.table:
            name = f"{self.table}_{metric}"
        if n and self.kind != "data" and (not self.table or len(self.sample_sizes) > 1):
            name += f"_n{n}"
        return f"{name}_alpha{alpha}" if alpha and len(self.alpha) > 1 else name

    def cells(self, scenario: Scenario, n: int, method: Method) -> list[Cell]:
        """The main cell, and after it the level check's, if there is one."""

        count = min(self.replications, self.max_replications.get(method.name, self.replications))

        def cell(job: str, replications: int = count, **settings: Any) -> Cell:
            return Cell(job, self.seed, scenario, n, method, settings, replications)

        if self.is_power:
            names = ["alpha", "permutations", "early_stop", "shared_null", "keep_pvalues"]
            settings = {name: getattr(self, name) for name in names}
            return [cell(job, **settings) for job in ["power", "level"][: 1 + self.level_check]]
        if self.kind == "coverage":
            if method.interval_kind == "linear" and not scenario.eighth_moments:
                return []
            return [cell("interval", level=self.confidence_level, resamples=self.resamples)]
        if self.kind == "estimates":
            return [cell("estimate")]
        orders = count if scenario.tied and method.ties_add_noise else 1
        if self.metrics == ["estimate"]:
            return [cell("estimate", orders)]
        return [cell("pvalue", orders, permutations=scenario.permutations or self.permutations)]

    def cost_cell(self, scenario: Scenario, n: int, method: Method) -> Cell | None:
        """One test with every permutation, for its time: shortcuts would distort costs."""
        if self.kind != "power" or not self.summary:
            return None
        return Cell("cost", self.seed, scenario, n, method, {"permutations": self.permutations}, 1)

    def truth_cell(self, scenario: Scenario, n: int, method: Method) -> Cell:
        return Cell(
            "truth",
            0,
            scenario,
            n if scenario.from_sampler else 0,
            None,
            {"kind": method.interval_kind},
            1,
        )

    def sample_cell(self, scenario: Scenario) -> Cell:
        """The points that figures show."""
        return Cell("sample", self.seed, scenario, self.sizes(scenario)[-1], None, {}, 1)

    def side_cells(self, scenario: Scenario) -> list[Cell]:
        """The cells that belong to a scenario as a whole."""
        cells = [
            self.truth_cell(scenario, n, method)
            for n in self.sizes(scenario)
            for method in self.methods
            if self.kind == "coverage" and self.cells(scenario, n, method)
        ]
        plotted = [*self.scatter_plots.values(), self.score_plots.values()]
        if any(scenario.label in labels for labels in plotted):
            cells.append(self.sample_cell(scenario))
        return list({cell.address: cell for cell in cells}.values())


@dataclass(frozen=True)
class Design:
    studies: list[Study]
    reproduces_paper: bool = False
    note: str | None = None  # goes into every caption

    def to_json(self) -> str:
        return json.dumps({"format": FORMAT, **asdict(self)}, indent=1, ensure_ascii=False) + "\n"

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> Self:
        studies = [
            study
            | {
                "scenarios": [Scenario(**scenario) for scenario in study["scenarios"]],
                "methods": [Method(**method) for method in study["methods"]],
            }
            for study in stored["studies"]
        ]
        return cls(
            [Study(**study) for study in studies], stored["reproduces_paper"], stored["note"]
        )
