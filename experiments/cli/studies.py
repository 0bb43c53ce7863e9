"""``lancor run`` and ``lancor reproduce``. Hydra composes their configs."""

import subprocess
import sys
from argparse import Namespace
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from omegaconf import OmegaConf

from experiments.cli.main import Parser
from experiments.config import compose
from experiments.config.library import OUR_CONFIGS, Library
from experiments.config.overrides import for_hydra, parsed
from experiments.messages import UserError, tell

if TYPE_CHECKING:
    from experiments.config.planning import Plan
    from experiments.summaries.tidy import Summary

# These only print, and Hydra's own command line is what knows how.
_HYDRAS_OWN = {
    "--hydra-help",
    "--version",
    "--info",
    "-i",
    "--shell-completion",
    "-sc",
    "--help",
    "-h",
}


def run(arguments: list[str]) -> None:
    _command("run", arguments)


def reproduce(arguments: list[str]) -> None:
    _command("reproduce", arguments)


def _command(name: str, arguments: list[str]) -> None:
    if _HYDRAS_OWN & {own.partition("=")[0] for own in arguments}:
        _ask_hydra(name, arguments)
    options, overrides = _parse(name, arguments)
    folders = [
        Library.of(own).user_folders[0] for own in (options.config_dir, options.config_path) if own
    ]
    library = Library(folders)
    if overrides and overrides[0].endswith((".yaml", ".yml")) and "=" not in overrides[0]:
        _execute(
            [("", lambda: _repetition(Path(overrides[0]).expanduser(), overrides[1:], library))]
        )
        return
    for own in overrides:
        if "=" not in own and not own.startswith("~"):
            raise UserError(f"cannot read {own!r}; write key=value, with no spaces in lists")
    config_name, overrides = options.config_name or name, list(map(for_hydra, overrides))
    jobs = compose.jobs(config_name, overrides, library, options.multirun)
    if options.cfg or options.resolve:
        for number, job in enumerate(jobs or [overrides]):
            print(
                f"# job {number}\n" * bool(jobs)
                + _config_text(config_name, job, library, options, number),
                end="",
            )
        return

    def planner(job: list[str], number: int) -> Callable[[], "Plan"]:
        return lambda: _plan(name, *compose.composed(config_name, job, library, number))

    _execute(
        [
            (str(number) if jobs else "", planner(job, number))
            for number, job in enumerate(jobs or [overrides])
        ]
    )


def _parse(name: str, arguments: list[str]) -> tuple[Namespace, list[str]]:
    parser = Parser(prog=f"lancor {name}", add_help=False)
    parser.add_argument("overrides", nargs="*")
    for flag, short in (
        ("config-dir", "-cd"),
        ("config-path", "-cp"),
        ("config-name", "-cn"),
        ("package", "-p"),
    ):
        parser.add_argument(f"--{flag}", short)
    parser.add_argument("--cfg", "-c", choices=["job", "hydra", "all"])
    for flags in (["--multirun", "-m"], ["--run", "-r"], ["--resolve"]):
        parser.add_argument(*flags, action="store_true")
    options = parser.parse_intermixed_args(arguments)
    return options, options.overrides


def _ask_hydra(name: str, arguments: list[str]) -> None:
    command = [
        sys.executable,
        "-P",
        str(Path(__file__).with_name("hydra_app.py")),
        str(OUR_CONFIGS),
        name,
    ]
    done = subprocess.run(
        [*command, *arguments], capture_output=True, text=True, errors="replace", check=False
    )
    print(done.stdout, end="")
    if done.returncode:
        raise UserError(" ".join(done.stderr.split()))
    raise SystemExit(0)


def _config_text(
    name: str, overrides: list[str], library: Library, options: Namespace, number: int
) -> str:
    with compose.hydra_config(name, overrides, library, number) as (job, settings):
        parts: dict[str, list[Any]] = {
            "job": [job],
            "hydra": [{"hydra": settings}],
            "all": [{"hydra": settings}, job],
        }
        config: Any = OmegaConf.merge(*parts[options.cfg or "job"])
        if options.package and options.package != "_global_":
            config = OmegaConf.select(config, options.package)
        if not OmegaConf.is_config(config):
            return f"{config}\n"
        # Hydra's own part holds interpolations that exist only in its own runs.
        return OmegaConf.to_yaml(config, resolve=options.resolve and options.cfg in (None, "job"))


def _plan(name: str, config: dict[str, Any], library: Library, study: str) -> "Plan":
    from experiments.config.planning import plan_reproduction, plan_run
    from lancor.machinery.progress import showing

    with showing("Planning"):
        if name == "reproduce":
            return plan_reproduction(config, library)
        return plan_run(
            config,
            library,
            Path("results", study.replace("/", "_") + "_added" * bool(config.get("add"))),
        )


def _repetition(file: Path, overrides: list[str], library: Library) -> "Plan":
    from experiments.config.repeating import stored_config

    stored, library = stored_config(file, library)
    name, keys = "reproduce" if "preset" in stored else "run", parsed(overrides)
    groups = [
        f"{key}={keys.pop(key)}" for key in ("engine", "preset") if isinstance(keys.get(key), str)
    ]
    config = compose.compose(name, groups, Library())
    # Where and on what it ran is the colleague's business.
    local = {
        "output_dir",
        "workers",
        "engine",
        "dry_run",
        *(own.partition("=")[0] for own in groups),
    }
    config |= {key: value for key, value in stored.items() if key not in local}
    config["output_dir"] = str(Path("results", f"{file.resolve().parent.name}_repeated"))
    for key, value in keys.items():
        is_merged = isinstance(value, dict) and isinstance(config.get(key), dict)
        config[key.lstrip("+")] = config[key] | value if is_merged else value
    return _plan(name, config, library, "")


def _execute(jobs: list[tuple[str, Callable[[], "Plan"]]]) -> None:
    """Every job is checked before the first starts, and a failing one does not hide the others."""
    from experiments.runner.run import check, execute

    plans: dict[str, Plan] = {}

    def prepare(number: str, make: Callable[[], "Plan"]) -> None:
        plans[number] = make()
        plans[number].output_dir /= number
        check(plans[number])

    def carry_out(number: str, _: object) -> None:
        if number:
            tell(f"Job {number} (of 0 to {len(jobs) - 1}): {plans[number].output_dir}")
        if summary := execute(plans[number]):
            show(summary, plans[number].output_dir)

    for step in (prepare, carry_out):
        errors = []
        for number, make in jobs:
            try:
                step(number, make)
            except UserError as error:
                errors.append(f"job {number}: " * bool(number) + str(error))
        if errors:
            raise UserError("\n".join(errors))


def show(summary: "Summary", folder: Path) -> None:
    from experiments.output.write import terminal_text

    print(terminal_text(summary), flush=True)
    for warning in summary.warnings:
        tell(f"Warning: {warning}")
    tell(f"Results are in {folder}; start with {folder / 'report.html'}")
