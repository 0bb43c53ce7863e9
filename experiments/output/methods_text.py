"""The paragraph that says exactly what a study ran."""

from collections.abc import Iterable, Iterator

from distributions.truth import ERROR_BOUND
from experiments.simulation import null_law
from experiments.store.design import Study
from experiments.summaries.power import LEVEL_WARNING
from lancor.permutation import permutations_used


def _listed(items: Iterable[object]) -> str:
    return ", ".join(map(str, items))


def paragraph(study: Study) -> str:
    return " ".join(_sentences(study))


def _sentences(study: Study) -> Iterator[str]:
    if study.kind == "data":
        yield (
            "The data: "
            + _listed(f"{own.label} ({own.n:,} pairs)" for own in study.scenarios)
            + "."
        )
        yield (
            "Where ties make a measure vary with the seed or the order of rows, its standard error "
            f"is its spread over {study.replications} orders."
        )
        if study.metrics == ["pvalue"]:
            counts = (
                f"{own.permutations or study.permutations:,} for {own.label}"
                for own in study.scenarios
            )
            yield f"Permutations: {_listed(counts)}."
            yield from _pvalue_sentences(study)
    else:
        yield (
            f"Each of {len(study.scenarios)} scenarios has {study.replications_text} "
            f"at n = {_listed(study.sample_sizes)}; all {len(study.methods)} methods saw the same "
            "samples."
        )
    if study.is_power:
        yield from _power_sentences(study)
    if study.kind == "coverage":
        yield (
            f"Intervals have the nominal level {study.confidence_level}. Bootstrap covariances use "
            f"{study.resamples:,} resamples, the same for every interval. True coefficients come "
            f"from quadrature or large samples, with an error below {ERROR_BOUND}. Linear "
            "intervals are left out where eighth moments are known not to exist."
        )
    yield f"The seed is {study.seed}."


def _pvalue_sentences(study: Study) -> Iterator[str]:
    yield (
        "A permutation p-value is (1 + count)/(B + 1), where the count is of the B permuted "
        "statistics at or above the observed one."
    )
    if names := [own.title for own in study.methods if own.two_sided and not own.own_pvalue]:
        yield f"Two-sided, with twice the smaller tail: {_listed(names)}."
    if names := [own.title for own in study.methods if own.own_pvalue]:
        yield f"With their own p-values, and no permutations from us: {_listed(names)}."


def _power_sentences(study: Study) -> Iterator[str]:
    total = study.permutations
    yield (
        f"A test rejects if p ≤ α, for α = {_listed(study.alpha)}, with B = {total:,} permutations."
    )
    if exact := [n for n in study.sample_sizes if permutations_used(n, total + 1) <= total]:
        yield f"At n = {_listed(exact)}, all permutations were enumerated."
    yield from _pvalue_sentences(study)
    if not study.keep_pvalues:
        yield (
            f"Permuting stopped early, under a bound of {study.early_stop:g} on the chance that "
            "the decision differs from the full test's."
            if study.early_stop
            else "Permuting stopped only once the full test's decision was certain."
        )
    cells = [
        study.cells(study.scenarios[0], n, m)[0] for n in study.sample_sizes for m in study.methods
    ]
    if shared := [cell for cell in cells if null_law.applies(cell)]:
        names = list(dict.fromkeys(cell.method.title for cell in shared if cell.method))
        yield (
            f"For {_listed(names)}, on samples without ties at n = "
            f"{_listed(dict.fromkeys(cell.n for cell in shared))}, the permuted statistics were "
            f"drawn from a null law simulated with {null_law.DRAWS:,} permutations for every "
            f"{null_law.BLOCK:,} replications."
        )
    if study.level_check:
        yield (
            "Every test was repeated on the same samples with y shuffled, and is flagged where a "
            f"binomial test finds its level above α with p < {LEVEL_WARNING:g}."
        )
    if study.kind == "sample_size":
        yield (
            "Each test went through the sizes until its power was clearly above the target. "
            "Between sizes, the normal quantile of the power is interpolated linearly in √n."
        )
