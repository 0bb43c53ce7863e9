"""``lancor run`` and ``lancor reproduce``, which are Hydra applications."""

import os
import re
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple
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


class _Job(NamedTuple):
    config: dict[str, Any]
    folders: list[Path]
    study: str
    subfolder: str  # of a multirun


def run(arguments: list[str]) -> None:
    if jobs := _compose_jobs("run", arguments):
        from experiments.config.planning import plan_run

        _execute(
            jobs, lambda job: plan_run(job.config, Library(job.folders), Path("results", job.study))
        )


def reproduce(arguments: list[str]) -> None:
    if jobs := _compose_jobs("reproduce", arguments):
        from experiments.config.planning import plan_reproduction

        _execute(jobs, lambda job: plan_reproduction(job.config, Library(job.folders)))


def _compose_jobs(config_name: str, arguments: list[str]) -> list[_Job]:
    """Hydra reads the command line and composes; none are left after `--cfg job` and the like."""
    jobs = []

    @hydra.main(str(OUR_CONFIGS), config_name, version_base="1.3")
    def collect(config: DictConfig) -> None:
        settings = HydraConfig.get()
        sources = [own for own in settings.runtime.config_sources if own.schema == "file"]
        folders = [Path(own.path) for own in sources if own.provider != "main"]
        study = str(settings.runtime.choices.get("study")).replace("/", "_")
        subfolder = str(settings.job.num) if settings.mode == RunMode.MULTIRUN else ""
        jobs.append(_Job(as_dict(config, settings.overrides.task), folders, study, subfolder))

    # Hydra's sweeper insists on writing a file, and Hydra reports errors itself unless told not to.
    with (
        tempfile.TemporaryDirectory() as scratch,
        patch.dict(os.environ, HYDRA_FULL_ERROR="1", LANCOR_SCRATCH=scratch),
        patch.object(sys, "argv", [f"lancor {config_name}", *_for_hydra(arguments)]),
        clear_errors(config_name),
    ):
        collect()
    return jobs


def _execute(jobs: list[_Job], make_plan: Callable[[_Job], "Plan"]) -> None:
    from experiments.runner.run import execute

    plans = [make_plan(job) for job in jobs]  # so that a mistake in the last job stops the first
    for job, plan in zip(jobs, plans, strict=True):
        plan.output_dir /= job.subfolder
        if job.subfolder:
            tell(f"Job {int(job.subfolder) + 1} of {len(jobs)}: {plan.output_dir}")
        if summary := execute(plan):
            show(summary, plan.output_dir)


def _for_hydra(arguments: list[str]) -> list[str]:
    """Hydra wants the overrides side by side, and `++` before a key that no config has."""
    overrides = [own for own in arguments if ("=" in own and own[0] != "-") or own[:1] == "~"]
    flags = [own for own in arguments if own not in overrides]
    if flags and not flags[0].startswith("-"):
        raise UserError(f"cannot read {flags[0]!r}; write key=value, with no spaces in lists")
    overrides = [re.sub(r"^(?=(sweep|max_replications)\.)", "++", own) for own in overrides]
    return [_with_path_quoted(own) for own in overrides] + flags


def _with_path_quoted(override: str) -> str:
    """Hydra would read 2024_01_05 as a number, and refuse accents and blanks."""
    key, _, value = override.partition("=")
    if key not in ("output_dir", "crypto_dir") or value == "null" or re.search("""['",]""", value):
        return override
    return f"{key}='{Path(value).as_posix()}'"


def show(summary: "Summary", folder: Path) -> None:
    from experiments.output.write import terminal_text

    print(terminal_text(summary), flush=True)
    for warning in summary.warnings:
        tell(f"Warning: {warning}")
    tell(f"Results are in {folder}; start with {folder / 'report.html'}")
