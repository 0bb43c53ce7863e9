"""The YAML files of a config group, ours and the user's."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any, Self

import yaml
from omegaconf import OmegaConf

from experiments.messages import UserError, one_line, unknown

# Found by place, not by import: the user's folder may have a `configs` of its own.
OUR_CONFIGS = Path(__file__).parents[2] / "configs"


@dataclass(frozen=True)
class Library:
    user_folders: Sequence[Path] = ()

    def __post_init__(self) -> None:
        # Hydra composes these groups itself, and would take our file without a word.
        for folder, group in itertools.product(self.user_folders, ("study", "engine", "preset")):
            for file in (folder / group).rglob("*.yaml"):
                if (OUR_CONFIGS / file.relative_to(folder)).exists():
                    raise UserError(f"lancor has a {group} named {file.stem} too; rename {file}")

    @classmethod
    def of(cls, config_dir: str | PathLike[str] | None) -> Self:
        if config_dir is not None and not Path(config_dir).is_dir():
            raise UserError(f"no such config folder: {config_dir}")
        return cls([] if config_dir is None else [Path(config_dir).resolve()])

    def files(self, group: str) -> dict[str, Path]:
        """By name. A user's file replaces ours of the same name."""
        return {
            file.relative_to(folder / group).with_suffix("").as_posix(): file
            for folder in (OUR_CONFIGS, *self.user_folders)
            for file in sorted((folder / group).rglob("*.yaml"))
        }

    def file(self, group: str, name: str) -> Path:
        files = self.files(group)
        if name not in files:
            raise unknown(group, name, files, "`lancor list` names them all.")
        return files[name]


def read_yaml(file: Path) -> dict[str, Any]:
    try:
        with file.open("rb") as opened:  # in bytes, PyYAML minds byte-order marks and UTF-16
            content = OmegaConf.to_container(OmegaConf.load(opened))
    except yaml.reader.ReaderError as error:
        raise UserError(f"cannot read {file} at byte {error.position}; save it as UTF-8") from None
    except (yaml.YAMLError, OSError, ValueError) as error:
        raise UserError(f"cannot read {file}: {one_line(error)}") from None
    if not isinstance(content, dict):
        raise UserError(f"{file} must hold keys and values")
    return {str(key): value for key, value in content.items()}
