"""From a config to a plan. Whatever can be known to be wrong is refused here."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, fields, replace
from pathlib import Path
from typing import Any

from experiments import kinds
from experiments.config.catalogue import Catalogue, told_apart, with_distinct_heads
from experiments.config.checks import checked
from experiments.config.compose import compose, known_keys
from experiments.config.display import display_of, method_named, published_rows
from experiments.config.library import OUR_CONFIGS, Library, read_yaml
from experiments.config.truths import with_truth
from experiments.kinds.base import Kind
from experiments.messages import UserError, tell, unknown
from experiments.plugins.recipes import Recipe
from experiments.store.design import Design, Method, Scenario, Study
from experiments.summaries.agreement import check_any_match


@dataclass
class Plan:
    design: Design
    recipes: dict[str, Recipe]  # by the keys of the design's scenarios and methods
    config: dict[str, Any]
    output_dir: Path
    library: Library


def plan_run(config: Mapping[str, Any], library: Library, default_dir: Path) -> Plan:
    values, catalogue = _run_values(config), Catalogue(library)
    study = _study(values, catalogue)
    if not study.scenarios:
        raise UserError(catalogue.missing_data)
    published = published_rows(values["compare_with"], library.folders_for(values["compare_with"]))
    if published:
        check_any_match(study, published)
    return _plan(Design([study], published=published), values, catalogue, default_dir)


def plan_reproduction(config: Mapping[str, Any], library: Library) -> Plan:
    values, catalogue, studies = _values(config, known_keys("reproduce")), Catalogue(library), {}
    preset, defaults = values["preset"], read_yaml(OUR_CONFIGS / "reproduce.yaml")
    known = [name[6:] for name in library.files("study") if name.startswith("paper/")]
    if values["add"] and values["tables"] == defaults["tables"]:
        values["tables"] = values["with_add"]["tables"]
    for table in values["tables"]:
        if table not in known:
            raise unknown("table", table, known, f"The tables: {', '.join(known)}")
        own = compose("run", [f"study=paper/{table}"], library)
        own |= {key: value for key, value in values.items() if key in own}
        own |= values["with_add"]["keys"] if values["add"] else {}
        scaled = max(preset["at_least"], round(preset["share"] * own["replications"]))
        studies[table] = _run_values(
            own | {"replications": scaled} | preset["tables"].get(table, {})
        )
    planned = [study for own in studies.values() if (study := _study(own, catalogue)).scenarios]
    if not planned:
        raise UserError(catalogue.missing_data)
    design = Design(planned, reproduces_paper=True, note=preset["note"])
    resolved = {t: {k: v for k, v in own.items() if k not in values} for t, own in studies.items()}
    folder = Path("results", preset["name"] + "_added" * bool(values["add"]))
    return _plan(design, values | {"studies": resolved}, catalogue, folder)


def _values(config: Mapping[str, Any], known: frozenset[str]) -> dict[str, Any]:
    # `~key` leaves a key out; that is as good as null.
    return checked(dict(config) | dict.fromkeys(known - config.keys()), set(known))


def _run_values(config: Mapping[str, Any]) -> dict[str, Any]:
    kind = kinds.named(config.get("kind"))
    own_keys = {own.name for own in fields(kind) if "check" in own.metadata} & config.keys()
    values = _values(config, known_keys("run") | own_keys)
    values["metrics"] = values["metrics"] or list(kind.default_metrics or kind.metrics)
    for metric in values["metrics"]:
        if metric not in kind.metrics:
            raise unknown(f"metric of a {values['kind']} study:", metric, kind.metrics)
    return values


def _plan(design: Design, config: dict[str, Any], catalogue: Catalogue, default_dir: Path) -> Plan:
    if catalogue.missing_data:
        tell(catalogue.missing_data)
    chosen = config["output_dir"]
    folder = default_dir if chosen is None else Path(str(chosen)).expanduser()
    return Plan(design, catalogue.recipes, config, folder, catalogue.library)


def _study(values: dict[str, Any], catalogue: Catalogue) -> Study:
    kind_type = kinds.named(values["kind"])
    scenarios = catalogue.scenarios(kind_type.scenario_group, values)
    kind = kind_type.configured(values, scenarios)
    methods = with_distinct_heads(
        told_apart(list(_methods(kind, values, scenarios, catalogue)), "name")
    )
    display = display_of(values, scenarios, methods)
    if added := next((method.name for method in methods if method.added), None):
        display = replace(
            display, reference=display.reference or added, highlight=display.highlight or added
        )
    fewer = values["max_replications"] or {}
    study = Study(
        kind,
        values["seed"],
        scenarios,
        methods,
        values["sample_sizes"],
        values["replications"],
        {method_named(methods, "measure in max_replications:", k): v for k, v in fewer.items()},
        values["metrics"],
        display,
    )
    for scenario, n, method in study.grid():
        try:
            built = catalogue.recipes[method.key].build()
            built.check_size(n, kind.tests(study.metrics), catalogue.columns(scenario, n))
        except ValueError as error:
            place = f" ({scenario.label})" * scenario.has_vectors
            raise UserError(f"{method.name}: {error}{place}") from None
    if scenarios:
        kind.check(study)
    return study


def _methods(
    kind: Kind, values: dict[str, Any], scenarios: list[Scenario], catalogue: Catalogue
) -> Iterator[Method]:
    places = [(own, n) for own in scenarios for n in ([own.n] if own.n else values["sample_sizes"])]
    taken = {name for own in scenarios for name in own.swept}
    for number, item in enumerate([*values["measures"], *(values["add"] or [])]):
        for given in catalogue.method_entries(kind.method_group, item):
            entry, truth = given.without("truth")
            for method in catalogue.methods(entry, kind.tests(values["metrics"])):
                swept = {f"measure_{k}" if k in taken else k: v for k, v in method.swept.items()}
                method = replace(method, swept=swept, added=number >= len(values["measures"]))
                needs_truth = kind.needs_truth(values["metrics"])
                yield with_truth(method, entry, truth, places, catalogue) if needs_truth else method
