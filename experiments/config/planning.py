"""From a config to a plan. Whatever can be known to be wrong is refused here."""

import itertools
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, fields, replace
from pathlib import Path
from typing import Any

from competitors import Measure
from distributions.function import FunctionDistribution
from experiments.config import fingerprints
from experiments.config.checks import checked
from experiments.config.compose import compose
from experiments.config.entries import Entry, resolve, shown
from experiments.config.library import Library
from experiments.config.recipes import Recipe, pickled
from experiments.messages import UserError, tell, unknown
from experiments.simulation.stopping import critical_count
from experiments.store.design import Design, Method, Scenario, Study, digest
from lancor.permutation import permutations_used

_SCATTER_PANELS = 24
_MAX_INTERVAL_POINTS = 1_000_000


@dataclass
class Plan:
    design: Design
    recipes: dict[str, Recipe]  # by the keys of the design's scenarios and methods
    config: dict[str, Any]
    output_dir: Path


def plan_run(config: Mapping[str, Any], library: Library, default_dir: Path) -> Plan:
    values = checked(config, "run")
    planner = _Planner(library)
    study = planner.study(values)
    if not study.scenarios:
        raise UserError(planner.missing_data)
    return planner.plan(Design([study]), values, default_dir)


def plan_reproduction(config: Mapping[str, Any], library: Library) -> Plan:
    values = checked(config, "reproduce")
    preset, planner, studies = values["preset"], _Planner(library), {}
    known = [name[6:] for name in library.files("study") if name.startswith("paper/")]
    for table in values["tables"]:
        if table not in known:
            raise unknown("table", table, known, f"The tables: {', '.join(known)}")
        own = compose("run", [f"study=paper/{table}"], library)
        own |= {key: value for key, value in values.items() if key in own}
        scaled = max(preset["at_least"], round(preset["share"] * own["replications"]))
        studies[table] = checked(
            own | {"replications": scaled} | preset["tables"].get(table, {}), "run"
        )
    planned = [study for own in studies.values() if (study := planner.study(own)).scenarios]
    if not planned:
        raise UserError(planner.missing_data)
    design = Design(planned, reproduces_paper=True, note=preset["note"])
    resolved = {t: {k: v for k, v in own.items() if k not in values} for t, own in studies.items()}
    return planner.plan(design, values | {"studies": resolved}, Path("results", preset["name"]))


@dataclass
class _Planner:
    library: Library
    recipes: dict[str, Recipe] = field(default_factory=dict)
    missing_data: str = ""

    def plan(self, design: Design, config: dict[str, Any], default_dir: Path) -> Plan:
        if self.missing_data:
            tell(self.missing_data)
        chosen = config["output_dir"]
        folder = default_dir if chosen is None else Path(str(chosen)).expanduser()
        return Plan(design, self.recipes, config, folder)

    def study(self, values: dict[str, Any]) -> Study:
        found = self._datasets(values) if values["kind"] == "data" else self._scenarios(values)
        scenarios = _told_apart(list(found), "label")
        methods = _told_apart(list(self._methods(values)), "name")
        own = {key.name: values.get(key.name) for key in fields(Study)} | {
            "scenarios": scenarios,
            "methods": methods,
            "reference": values["reference"] and _one_of(methods, "reference", values["reference"]),
            "max_replications": {
                _one_of(methods, "measure in max_replications:", name): count
                for name, count in (values["max_replications"] or {}).items()
            },
            **_plots(values, scenarios),
        }
        study = Study(**own)  # type: ignore[arg-type]
        self._check_sizes(study)
        if scenarios and not any(
            study.cells(*own) for own in itertools.product(scenarios, [0], methods)
        ):
            raise UserError("linear intervals need eighth moments, which these distributions lack")
        return study

    def _build(self, entry: Entry) -> tuple[Any, dict[str, str]]:
        recipe, built, stream = entry.recipe()
        self.recipes[recipe.key] = recipe
        parameters = {k: v for k, v in entry.parameters.items() if v is not None}
        details = ", ".join(f"{key} = {shown(value)}" for key, value in parameters.items())
        description = entry.display.get("description") or f"the function {entry.written}"
        description += f" ({details})" if details else ""
        return built, {"key": recipe.key, "stream": stream, "description": description}

    def _scenarios(self, values: dict[str, Any]) -> Iterator[Scenario]:
        sweep = values["sweep"] or {}
        for item in values["distributions"]:
            base = resolve("distribution", item, self.library)
            for combination in itertools.product(*sweep.values()):
                swept = dict(zip(sweep, combination, strict=True))
                entry = base.updated(swept)
                distribution, identity = self._build(entry)
                folders = [f", config_dir={str(own)!r}" for own in self.library.user_folders[:1]]
                arguments = [f", {k}={v!r}" for k, v in entry.parameters.items()] + folders
                yield Scenario(
                    **identity,  # type: ignore[arg-type]
                    name=entry.name,
                    label=base.label(swept),
                    family=base.label(swept, as_family=True),
                    recipe=f"load_distribution({entry.written}{''.join(arguments)})",
                    swept=swept,
                    from_sampler=isinstance(
                        getattr(distribution, "base", distribution), FunctionDistribution
                    ),
                    independent=bool(distribution.is_independent),
                    eighth_moments=bool(distribution.has_eighth_moments),
                )

    def _datasets(self, values: dict[str, Any]) -> Iterator[Scenario]:
        from experiments.data import examples

        for name in values["distributions"]:
            loaded = examples.load(self.library.file("dataset", name), values["crypto_dir"])
            if loaded is None:
                self.missing_data = examples.WHERE_TO_GET_PRICES
                continue
            observed, details = loaded
            lancor = fingerprints.of_lancor()
            key = digest(observed.x.tolist(), observed.y.tolist(), lancor)
            self.recipes[key] = Recipe("distribution", pickled(observed)[0], {}, key, lancor)
            yield Scenario(key, digest(name), name, recipe=name, family=details["label"], **details)

    def _methods(self, values: dict[str, Any]) -> Iterator[Method]:
        testing = values["metrics"] in (["power"], ["sample_size"], ["pvalue"])
        for entry in self._method_entries(values):
            built, identity = self._build(entry)
            name, display = entry.label(), entry.display
            symbol = display.get("test_symbol" if testing else "", display.get("symbol"))
            traits = ["two_sided", "own_pvalue", "rank_only", "ties_add_noise", "time_power"]
            yield Method(
                **identity,  # type: ignore[arg-type]
                name=name,
                title=name if entry.changed else str(display.get("title", name)),
                symbol=None if entry.changed else symbol,
                **(
                    {trait: getattr(built, trait) for trait in traits}
                    if isinstance(built, Measure)
                    else {"interval_kind": built.kind}
                ),
            )

    def _method_entries(self, values: dict[str, Any]) -> Iterator[Entry]:
        intervals = self.library.files("interval")
        for item in values["measures"]:
            name = item.get("use") if isinstance(item, Mapping) else item
            is_interval = isinstance(name, str) and name in intervals
            if values["kind"] != "coverage":
                if is_interval:
                    raise UserError(f"{name} is an interval, which needs study=coverage")
                yield resolve("measure", item, self.library)
            elif is_interval:
                yield resolve("interval", item, self.library)
            else:
                is_measure = isinstance(item, str) and item in self.library.files("measure")
                own = resolve("measure", item, self.library).display if is_measure else {}
                if "intervals" not in own:
                    hint = f"The intervals: {', '.join(intervals)}"
                    if is_measure:
                        raise UserError(f"{item} has no confidence interval. {hint}")
                    raise unknown("interval", name, [*intervals], hint)
                yield from (resolve("interval", each, self.library) for each in own["intervals"])

    def _check_sizes(self, study: Study) -> None:
        sizes = sorted({n for scenario in study.scenarios for n in study.sizes(scenario)})
        for method, n in itertools.product(study.methods, sizes):
            built = self.recipes[method.key].build()
            try:
                if isinstance(built, Measure):
                    built.check_size(n, study.metrics != ["estimate"])
                elif n > _MAX_INTERVAL_POINTS:
                    raise ValueError(f"intervals are limited to n ≤ {_MAX_INTERVAL_POINTS:,}")
            except ValueError as error:
                raise UserError(f"{method.name}: {error}") from None
            if study.is_power and not method.own_pvalue:
                _check_can_reject(method, n, study.permutations, min(study.alpha))


def _check_can_reject(method: Method, n: int, permutations: int, alpha: float) -> None:
    used = permutations_used(n, permutations)
    if critical_count(used, alpha, method.two_sided) < 0:
        smallest = (1 + method.two_sided) / (used + 1)
        cause = f"n = {n}" if used < permutations else f"permutations={permutations}"
        raise UserError(
            f"{method.name} can never reject at alpha={alpha}: "
            f"with {cause} its smallest p-value is {smallest:.3g}"
        )


def _told_apart(items: list[Any], attribute: str) -> list[Any]:
    """Number the different things that share a label, and refuse the same thing twice."""
    seen: Counter[str] = Counter()
    keys, renamed = set(), []
    for item in items:
        label = getattr(item, attribute)
        if (item.key, label) in keys:
            raise UserError(f"{label} is listed twice")
        keys.add((item.key, label))
        seen[label] += 1
        if seen[label] > 1:
            twin = "family" if attribute == "label" else "title"
            names = {own: f"{getattr(item, own)} ({seen[label]})" for own in (attribute, twin)}
            item = replace(item, **names)
        renamed.append(item)
    return renamed


def _one_of(methods: list[Method], what: str, chosen: Any) -> str:
    names = [method.name for method in methods]
    written = str(getattr(chosen, "__name__", chosen))
    for name in (written, written.rpartition(":")[2]):
        if name in names:
            return name
    raise unknown(what, written, names, f"It must be one of the measures: {', '.join(names)}")


def _plots(values: dict[str, Any], scenarios: list[Scenario]) -> dict[str, Any]:
    """Plots name distributions; those that the study leaves out are left out of them."""

    def labels(names: list[str]) -> list[str]:
        return [own.label for name in names for own in scenarios if own.name == name]

    scatter = {file: labels(names) for file, names in (values["scatter_plots"] or {}).items()}
    if values["scatter_plots"] is None:
        for page, first in enumerate(range(0, len(scenarios), _SCATTER_PANELS)):
            shown_here = scenarios[first : first + _SCATTER_PANELS]
            scatter[f"scenarios_{page + 1}" if page else "scenarios"] = [
                s.label for s in shown_here
            ]
    scores = {file: labels([name]) for file, name in (values["score_plots"] or {}).items()}
    return {
        "scatter_plots": {file: found for file, found in scatter.items() if found},
        "score_plots": {file: found[0] for file, found in scores.items() if found},
    }
