"""The YAML files of a config group, ours and the user's."""

import io
import itertools
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple, Self

import yaml
from omegaconf import OmegaConf
from omegaconf.errors import OmegaConfBaseException

from experiments.messages import UserError, one_line, unknown

# Found by place, not by import: the user's folder may have a `configs` of its own.
OUR_CONFIGS = Path(__file__).parents[2] / "configs"
_HIDDEN_DOLLAR = "\ue000"


class Definition(NamedTuple):
    keys: dict[str, Any]
    folders: list[Path]  # that its paths start from
    is_ours: bool


@dataclass(frozen=True)
class Library:
    user_folders: Sequence[Path] = ()
    # For each path or function that a study's file names, that file's folder.
    origins: Mapping[str, Path] = field(default_factory=dict)
    # By group and name: the user's entries that have been looked up, or that a config carries.
    definitions: dict[tuple[str, str], Definition] = field(default_factory=dict)

    def __post_init__(self) -> None:
        # Hydra composes these groups itself, and would take our file without a word.
        for folder, group in itertools.product(self.user_folders, ("study", "engine", "preset")):
            for file in (folder / group).rglob("*.yaml"):
                if (OUR_CONFIGS / file.relative_to(folder)).exists():
                    raise UserError(f"lancor has a {group} named {file.stem} too; rename {file}")

    @classmethod
    def of(cls, config_dir: str | PathLike[str] | None) -> Self:
        if config_dir is not None and not Path(config_dir).expanduser().is_dir():
            raise UserError(f"no such config folder: {config_dir}")
        return cls([] if config_dir is None else [Path(config_dir).expanduser().resolve()])

    def files(self, group: str) -> dict[str, Path]:
        """By name. A user's file replaces ours of the same name."""
        return {
            file.relative_to(folder / group).with_suffix("").as_posix(): file
            for folder in (OUR_CONFIGS, *self.user_folders)
            for file in sorted((folder / group).rglob("*.yaml"))
        }

    def file(self, group: str, name: str) -> Path:
        if found := self._file(group, name):
            return found
        raise unknown(group, name, self.files(group), "`lancor list` names them all.")

    def has(self, group: str, name: object) -> bool:
        return isinstance(name, str) and bool(
            (group, name) in self.definitions or self._file(group, name)
        )

    def definition(self, group: str, name: str) -> Definition:
        if (group, name) not in self.definitions:
            file = self.file(group, name)
            if file.is_relative_to(OUR_CONFIGS):
                return Definition(read_yaml(file), [], True)
            self.definitions[group, name] = Definition(
                read_yaml(file), [file.parent, file.parents[1]], False
            )
        return self.definitions[group, name]

    def folders_for(self, written: object) -> list[Path]:
        """Where a path that a study or the command line names is looked for."""
        origin = self.origins.get(written) if isinstance(written, str) else None
        return [*filter(None, [origin]), Path.cwd(), *self.user_folders]

    def _file(self, group: str, name: str) -> Path | None:
        files = (
            own / group / f"{name}.yaml" for own in (*reversed(self.user_folders), OUR_CONFIGS)
        )
        # Some file systems ignore case, and names must not.
        exact = (
            own
            for own in files
            if len(name) < 200 and own.is_file() and own in own.parent.iterdir()
        )
        return next(exact, None)


def texts_in(value: Any) -> Iterator[str]:
    if isinstance(value, Mapping | list):
        for item in value.values() if isinstance(value, Mapping) else value:
            yield from texts_in(item)
    elif isinstance(value, str):
        yield value


def with_texts(value: Any, change: Any) -> Any:
    if isinstance(value, Mapping):
        return {key: with_texts(item, change) for key, item in value.items()}
    if isinstance(value, list):
        return [with_texts(item, change) for item in value]
    return change(value) if isinstance(value, str) else value


def read_yaml(file: Path) -> dict[str, Any]:
    """Nothing is interpolated, so LaTeX may hold ``${``."""
    try:
        content = file.read_bytes()
        text = content.decode(
            "utf-16" if content[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"
        )
        loaded = OmegaConf.load(io.StringIO(text.replace("${", _HIDDEN_DOLLAR + "{")))
    except UnicodeDecodeError as error:
        raise UserError(f"cannot read {file} at byte {error.start}; save it as UTF-8") from None
    except (yaml.YAMLError, OSError, ValueError, OmegaConfBaseException) as error:
        raise UserError(f"cannot read {file}: {one_line(error)}") from None
    keys = with_texts(OmegaConf.to_container(loaded), lambda own: own.replace(_HIDDEN_DOLLAR, "$"))
    if not isinstance(keys, dict):
        raise UserError(f"{file} must hold keys and values")
    return {str(key): value for key, value in keys.items()}
