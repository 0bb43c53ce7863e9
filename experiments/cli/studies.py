"""``lancor run`` and ``lancor reproduce``, which are Hydra applications."""

import os
import re
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any
from unittest.mock import patch

import hydra
from hydra.core.hydra_config import HydraConfig
from hydra.types import RunMode
from omegaconf import DictConfig

from experiments.config.compose import as_dict, clear_errors
from experiments.config.library import OUR_CONFIGS, Library
from experiments.messages import UserError, tell

if TYPE_CHECKING:
    from experiments.config.planning import Plan
    from experiments.summaries.tidy import Summary


def run(arguments: list[str]) -> None:
    def plan(config: dict[str, Any], library: Library) -> "Plan":
        from experiments.config.planning import plan_run

        study = HydraConfig.get().runtime.choices.get("study") or "study"
        return plan_run(config, library, Path("results", study.replace("/", "_")))

    _hydra_main("run", arguments, plan)


def reproduce(arguments: list[str]) -> None:
    def plan(config: dict[str, Any], library: Library) -> "Plan":
        from experiments.config.planning import plan_reproduction

        return plan_reproduction(config, library)

    _hydra_main("reproduce", arguments, plan)


def _hydra_main(
    config_name: str, arguments: list[str], make_plan: Callable[[dict[str, Any], Library], "Plan"]
) -> None:
    plans: list[Plan] = []

    @hydra.main(str(OUR_CONFIGS), config_name, version_base="1.3")
    def job(config: DictConfig) -> None:
        settings = HydraConfig.get()
        sources = settings.runtime.config_sources
        folders = [
            Path(own.path) for own in sources if own.schema == "file" and own.provider != "main"
        ]
        plans.append(make_plan(as_dict(config), Library(folders)))
        if settings.mode == RunMode.MULTIRUN:
            plans[-1].output_dir /= str(settings.job.num)

    # Hydra composes every job of a multirun first, so that a mistake in the last stops the first.
    # Its sweeper insists on writing a file, and it reports errors itself unless told not to.
    with (
        tempfile.TemporaryDirectory() as scratch,
        patch.dict(os.environ, HYDRA_FULL_ERROR="1", LANCOR_SCRATCH=scratch),
        patch.object(sys, "argv", [f"lancor {config_name}", *_for_hydra(arguments)]),
        clear_errors(config_name),
    ):
        job()
    for number, plan in enumerate(plans):
        from experiments.runner.run import execute

        if len(plans) > 1:
            tell(f"Job {number + 1} of {len(plans)}: {plan.output_dir}")
        if summary := execute(plan):
            show(summary, plan.output_dir)


def _for_hydra(arguments: list[str]) -> list[str]:
    """Hydra wants the overrides side by side, and `++` before a key that no config has."""
    overrides = [own for own in arguments if ("=" in own and own[0] != "-") or own[:1] == "~"]
    flags = [own for own in arguments if own not in overrides]
    if flags and not flags[0].startswith("-"):
        raise UserError(f"cannot read {flags[0]!r}; write key=value, with no spaces in lists")
    return [re.sub(r"^(?=sweep\.)", "++", own) for own in overrides] + flags


def show(summary: "Summary", folder: Path) -> None:
    from experiments.output.write import terminal_text

    print(terminal_text(summary), flush=True)
    for warning in summary.warnings:
        tell(f"Warning: {warning}")
    tell(f"Results are in {folder}; start with {folder / 'report.html'}")
