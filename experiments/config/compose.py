"""Composing Hydra configs, and turning Hydra's errors into one line."""

import itertools
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import hydra
import yaml
from hydra.core.global_hydra import GlobalHydra
from hydra.core.hydra_config import HydraConfig
from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.errors import HydraException, MissingConfigException
from omegaconf import DictConfig, OmegaConf
from omegaconf.errors import GrammarParseError, OmegaConfBaseException

from experiments.config.library import OUR_CONFIGS, Library, read_yaml, texts_in
from experiments.config.overrides import quoted
from experiments.messages import UserError, unknown

_IN_PARALLEL = "lancor runs the jobs of a multirun itself; for a cluster, use engine=dask"


class Composed(NamedTuple):
    config: dict[str, Any]
    library: Library  # knows the folders that the config's paths start from
    study: str


@cache
def known_keys(config_name: str) -> frozenset[str]:
    keys = read_yaml(OUR_CONFIGS / "common.yaml") | read_yaml(OUR_CONFIGS / f"{config_name}.yaml")
    groups = {"engine", "preset"} if config_name == "reproduce" else {"engine"}
    return frozenset(keys.keys() - {"defaults", "hydra"} | groups)


def compose(config_name: str, overrides: Sequence[str], library: Library) -> dict[str, Any]:
    return composed(config_name, overrides, library).config


def composed(
    config_name: str, overrides: Sequence[str], library: Library, job: int = 0
) -> Composed:
    with hydra_config(config_name, overrides, library, job) as (config, settings):
        keys = as_dict(config, overrides)
    sources = [own for own in settings.runtime.config_sources if own.schema == "file"]
    folders = [Path(own.path).resolve() for own in sources if own.provider != "main"]
    library = replace(library, user_folders=list(dict.fromkeys([*library.user_folders, *folders])))
    study = str(settings.runtime.choices.get("study"))
    typed = " ".join(overrides)
    origins = {text: own for text, own in _origins(library, study) if text not in typed}
    return Composed(keys, replace(library, origins=origins), study)


@contextmanager
def hydra_config(
    config_name: str, overrides: Sequence[str], library: Library, job: int = 0
) -> Iterator[tuple[DictConfig, DictConfig]]:
    """The job's config and Hydra's. Works inside another Hydra application, and leaves it alone."""
    if any(re.match(r"\+*hydra[/.](launcher|sweeper)=(?!basic$)", own) for own in overrides):
        raise UserError(_IN_PARALLEL)
    folders = ",".join(quoted(f"file://{folder.resolve()}") for folder in library.user_folders)
    outer = GlobalHydra.instance().hydra, HydraConfig.instance().cfg
    GlobalHydra.instance().clear()
    try:
        with (
            clear_errors(config_name),
            hydra.initialize_config_dir(str(OUR_CONFIGS), version_base="1.3"),
        ):
            searched = [f"hydra.searchpath=[{folders}]"] * bool(folders)
            config = hydra.compose(config_name, [*overrides, *searched], return_hydra_config=True)
            settings = config.hydra
            if not all(
                "core_plugins" in own._target_ for own in (settings.launcher, settings.sweeper)
            ):
                raise UserError(_IN_PARALLEL)
            settings.job.num, settings.job.id = job, str(job)
            HydraConfig.instance().set_config(config)  # for ${hydra:...}
            yield (
                OmegaConf.masked_copy(config, [str(key) for key in config if key != "hydra"]),
                settings,
            )
    finally:
        GlobalHydra.instance().hydra, HydraConfig.instance().cfg = outer


def jobs(
    config_name: str, overrides: list[str], library: Library, multirun: bool
) -> list[list[str]] | None:
    """The overrides of each job of a multirun; None if it is a single run."""
    with clear_errors(config_name):
        plain = [
            o
            for o in OverridesParser.create().parse_overrides(overrides)
            if not o.is_sweep_override()
        ]
    with hydra_config(config_name, [str(own.input_line) for own in plain], library) as (
        _,
        settings,
    ):
        if not multirun and getattr(settings.mode, "name", None) != "MULTIRUN":
            return None
        configured = [f"{key}={values}" for key, values in (settings.sweeper.params or {}).items()]
        parser, axes = OverridesParser.create(GlobalHydra.instance().config_loader()), {}
        for own in parser.parse_overrides(configured + overrides):
            if own.is_sweep_override() and not own.is_discrete_sweep():
                raise UserError(f"cannot sweep over {own.input_line!r}; list its values")
            values = own.sweep_string_iterator() if own.is_sweep_override() else ()
            axes[own.get_key_element()] = [f"{own.get_key_element()}={v}" for v in values] or [
                str(own.input_line)
            ]
    return [list(own) for own in itertools.product(*axes.values())]


def _origins(
    library: Library, study: str, seen: tuple[str, ...] = ()
) -> Iterator[tuple[str, Path]]:
    """Every text in a user's study, and in those that it builds on, with its file's folder."""
    if study in seen or not library.has("study", study):
        return
    file = library.file("study", study)
    if not file.is_relative_to(OUR_CONFIGS):
        keys = read_yaml(file)
        for default in texts_in(keys.get("defaults")):
            name = default.partition("@")[0]
            for other in (name.removeprefix("/study/"), str(Path(study).parent / name)):
                yield from _origins(library, other, (*seen, study))
        yield from ((text, file.parent) for text in texts_in(keys))


def as_dict(config: DictConfig, overrides: Sequence[str]) -> dict[str, Any]:
    """A study's file without Hydra's `# @package _global_` line works as if it had one."""
    content = OmegaConf.to_container(config, resolve=True, throw_on_missing=True)
    assert isinstance(content, dict)
    keys = {str(key): value for key, value in content.items()}
    if isinstance(keys.get("study"), dict):
        overridden = {re.split("[.=]", own.lstrip("+~"))[0] for own in overrides}
        keys |= {key: value for key, value in keys.pop("study").items() if key not in overridden}
    return keys


@contextmanager
def clear_errors(config_name: str) -> Iterator[None]:
    try:
        yield
    except MissingConfigException as error:
        group, _, name = str(error.missing_cfg_file).partition("/")
        if group == "hydra":
            raise UserError(_IN_PARALLEL) from None
        known = [*(error.options or []), *Library().files(group)]
        raise unknown(group, name, known, "`lancor list` names them all.") from None
    except UnicodeDecodeError:
        raise UserError("the study's config file is not in UTF-8; save it as UTF-8") from None
    except (HydraException, OmegaConfBaseException, yaml.YAMLError) as error:
        raise _clear(error, config_name) from None


def _clear(error: BaseException, config_name: str) -> UserError:
    if match := re.match(r"Could not override '([^']+)'", str(error)):
        if match[1] == "engine.address":
            return UserError("engine.address needs engine=dask")
        groups = ["engine.address"] + ["study"] * (config_name == "run")
        return unknown("key", match[1], [*known_keys(config_name), *groups])
    cause = error.__cause__ or error.__context__
    message = " ".join((str(error) or str(cause)).split("See https://")[0].split())
    if (
        isinstance(error, GrammarParseError)
        or isinstance(cause, GrammarParseError)
        or "Interpolation" in type(error).__name__
    ):
        message += "; Hydra reads ${ as an interpolation, so write a symbol without dollar signs"
    if getattr(error, "override", None):
        message = f"cannot parse {error.override!r}: {message}"  # type: ignore[attr-defined]
    return UserError(message)
