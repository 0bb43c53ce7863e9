"""Composing Hydra configs, and turning Hydra's errors into one line."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import hydra
import yaml
from hydra.core.global_hydra import GlobalHydra
from hydra.errors import HydraException, MissingConfigException
from omegaconf import DictConfig, OmegaConf
from omegaconf.errors import OmegaConfBaseException

from experiments.config.library import OUR_CONFIGS, Library, read_yaml
from experiments.messages import UserError, unknown


def known_keys(config_name: str) -> set[str]:
    keys = read_yaml(OUR_CONFIGS / "common.yaml") | read_yaml(OUR_CONFIGS / f"{config_name}.yaml")
    groups = {"engine", "preset"} if config_name == "reproduce" else {"engine"}
    return keys.keys() - {"defaults", "hydra"} | groups


def compose(config_name: str, overrides: Sequence[str], library: Library) -> dict[str, Any]:
    """Works inside another Hydra application too, and leaves that as it was."""
    folders = ",".join(_quoted(f"file://{folder.resolve()}") for folder in library.user_folders)
    outer = GlobalHydra.instance().hydra
    GlobalHydra.instance().clear()
    try:
        with (
            clear_errors(config_name),
            hydra.initialize_config_dir(str(OUR_CONFIGS), version_base="1.3"),
        ):
            return as_dict(
                hydra.compose(config_name, [*overrides, f"hydra.searchpath=[{folders}]"]), overrides
            )
    finally:
        GlobalHydra.instance().hydra = outer


def _quoted(text: str) -> str:
    return "'" + text.replace("'", r"\'") + "'"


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
        known = [*(error.options or []), *Library().files(group)]
        raise unknown(group, name, known, "`lancor list` names them all.") from None
    except UnicodeDecodeError:
        raise UserError("the study's config file is not in UTF-8; save it as UTF-8") from None
    except (HydraException, OmegaConfBaseException, yaml.YAMLError) as error:
        if match := re.match(r"Could not override '([^']+)'", str(error)):
            groups = ["engine.address"] + ["study"] * (config_name == "run")
            if match[1] == "engine.address":
                raise UserError("engine.address needs engine=dask") from None
            raise unknown("key", match[1], [*known_keys(config_name), *groups]) from None
        message = " ".join(str(error).split("See https://")[0].split())
        if getattr(error, "override", None):
            message = f"cannot parse {error.override!r}: {message}"  # type: ignore[union-attr]
        raise UserError(message) from None
