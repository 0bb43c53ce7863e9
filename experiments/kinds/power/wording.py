"""What captions, warnings and the methods paragraph say about tests."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

import pandas as pd

from experiments.kinds.power import null_law
from experiments.kinds.power.comparisons import LEVEL_WARNING
from experiments.store.design import Study
from lancor.permutation import permutations_used

if TYPE_CHECKING:
    from experiments.kinds.power.kind import Power


def _listed(items: Iterable[object]) -> str:
    return ", ".join(map(str, items))


def calibration(kind: Power, study: Study) -> str:
    if kind.is_pooled:
        return "pooled critical values"
    own = [method.own_pvalue for method in study.methods]
    permuted = f"permutation tests with B = {kind.permutations:,}"
    return "the tests' own p-values" if all(own) else permuted + " or own p-values" * any(own)


def setting(kind: Power, study: Study, alpha: float | None = None, n: int | None = None) -> str:
    """The end of a caption."""
    parts = [f"α = {alpha}"] * bool(alpha) + [f"n = {n or 0:,}"] * bool(n)
    return f"{_listed([*parts, study.replications_text])}; {calibration(kind, study)}."


def warnings(study: Study, frame: pd.DataFrame) -> Iterator[str]:
    if "level_warning" not in frame:
        return
    flagged = frame[frame["level_warning"].eq(True) & (frame["metric"] == "power")]
    for name, rows in flagged.groupby("method", sort=False):
        unshuffled = rows["_too_often_unshuffled"].eq(True)
        rates = rows["value"].where(unshuffled, rows.get("level"))
        worst = (rates / rows["alpha"]).idxmax()
        row = rows.loc[worst]
        yield (
            f"{study.title_of(name)} rejects too often under independence in {len(rows)} of its "
            f"checks, up to {rates[worst]:.3f} at α = {row['alpha']} ({row['scenario']}"
            f"{'' if unshuffled[worst] else ' with y shuffled'}, n = {row['n']:.0f}). It is "
            "flagged "
            "there, and is not ranked."
        )


def pvalue_sentences(study: Study) -> Iterator[str]:
    yield (
        "A permutation p-value is (1 + count)/(B + 1), where the count is of the B permuted "
        "statistics at or above the observed one."
    )
    if names := [own.title for own in study.methods if own.two_sided and not own.own_pvalue]:
        yield f"Two-sided, with twice the smaller tail: {_listed(names)}."
    if names := [own.title for own in study.methods if own.own_pvalue]:
        yield f"With their own p-values, and no permutations from us: {_listed(names)}."


def sentences(kind: Power, study: Study) -> Iterator[str]:
    yield from _pooled(kind, study) if kind.is_pooled else _permuted(kind, study)
    if any(scenario.independent for scenario in study.scenarios):
        yield (
            "In scenarios known to be independent, each test's own rejection rate is checked "
            "against α."
        )
    if kind.shipped_note:
        yield kind.shipped_note


def _pooled(kind: Power, study: Study) -> Iterator[str]:
    yield (
        f"Each cell has one critical value for each α = {_listed(kind.alpha)}: a quantile of the "
        "statistic on the same samples with y shuffled. A statistic that ties with it does not "
        "reject. Standard errors include the critical value's own."
    )
    if names := [own.title for own in study.methods if own.two_sided and not own.own_pvalue]:
        yield f"Two-sided, with α/2 in each tail: {_listed(names)}."
    if names := [own.title for own in study.methods if own.own_pvalue]:
        yield f"Size-adjusted, with the test's own p-value as the statistic: {_listed(names)}."


def _permuted(kind: Power, study: Study) -> Iterator[str]:
    total = kind.permutations
    yield (
        f"A test rejects if p ≤ α, for α = {_listed(kind.alpha)}, with B = {total:,} permutations."
    )
    if exact := [n for n in study.sample_sizes if permutations_used(n, total + 1) <= total]:
        yield f"At n = {_listed(exact)}, all permutations were enumerated."
    yield from pvalue_sentences(study)
    if not kind.keep_pvalues:
        yield (
            f"Permuting stopped early, under a bound of {kind.early_stop:g} on the chance that "
            "the decision differs from the full test's."
            if kind.early_stop
            else "Permuting stopped only once the full test's decision was certain."
        )
    if shared := [
        (n, own.title)
        for place in study.grid()
        if null_law.applies(study.cells(*place)[0])
        for _, n, own in [place]
    ]:
        yield (
            f"For {_listed(dict.fromkeys(title for _, title in shared))}, on samples without ties "
            f"at n = {_listed(dict.fromkeys(n for n, _ in shared))}, the permuted statistics were "
            f"drawn from a null law simulated with {null_law.DRAWS:,} permutations for every "
            f"{null_law.BLOCK:,} replications."
        )
    if kind.level_check:
        yield (
            "Every test was repeated on the same samples with y shuffled, and is flagged where a "
            f"binomial test finds its level above α with p < {LEVEL_WARNING:g}."
        )
