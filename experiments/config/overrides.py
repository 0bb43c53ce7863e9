"""``key=value`` as people type it, made fit for Hydra's grammar."""

import re
from pathlib import Path
from typing import Any

from experiments.messages import UserError

_PATH_KEYS = ("output_dir", "crypto_dir", "compare_with")
_MAPPING_KEYS = r"(sweep|max_replications|labels|colors)\."  # their own keys are in no config
_QUOTED = r"'(?:\\.|[^'\\])*'|\"(?:\\.|[^\"\\])*\""
_PART = re.compile(rf"\s*(?:{_QUOTED})|\$\{{[\w.:,/ -]*\}}|[\[\]{{}},]|[^\[\]{{}},]+")
_NEEDS_QUOTES = re.compile(r"[^\x00-\x7f]|[~#&!]|\.(py|[Rr]):|\w'")


def for_hydra(override: str) -> str:
    key, equals, value = override.partition("=")
    key = re.sub(f"^(?={_MAPPING_KEYS})", "++", key)
    if key in _PATH_KEYS and value != "null" and not re.search("""['",]""", value):
        return f"{key}='{Path(value).as_posix()}'"  # or 2024_01_05 would be a number
    # LaTeX such as ${\rho}$ is no interpolation.
    return (
        key
        + equals
        + re.sub(
            r"(?<!\\)\$\{(?=\\|[^{}]*\}[^'\"]*\$)(?![\w.:]+\}[^$]*\$\{)",
            r"\\${",
            _with_quotes(value),
        )
    )


def _with_quotes(value: str) -> str:
    """Around paths, and around any text with characters that Hydra refuses."""
    parts, brackets, place = list[str](), [""], 0
    while place < len(value):
        in_mapping = brackets[-1] == "{" and parts[-1].strip() in "{,"
        if in_mapping and (name := re.compile(r"[^:{}]*:").match(value, place)):
            parts.append(name[0])
        else:
            part = _PART.match(value, place)[0]  # type: ignore[index]
            brackets = (
                [*brackets, part]
                if part in "[{"
                else brackets[:-1] or [""]
                if part in "]}"
                else brackets
            )
            parts.append(part)
        place += len(parts[-1])
    return "".join(
        quoted(part.strip().replace("\\ ", " "))
        if _NEEDS_QUOTES.search(part) and part.strip()[0] not in "'\"" and not part.endswith(":")
        else part
        for part in parts
    )


def quoted(text: str) -> str:
    return "'" + text.replace("'", r"\'") + "'"


def parsed(overrides: list[str]) -> dict[str, Any]:
    """As nested keys, for commands that compose nothing."""
    from hydra.core.override_parser.overrides_parser import OverridesParser
    from hydra.errors import HydraException

    keys: dict[str, Any] = {}
    for text in overrides:
        try:
            (override,) = OverridesParser.create().parse_overrides([for_hydra(text)])
        except HydraException:
            raise UserError(
                f"cannot parse {text!r}; write key=value, with text in quotes"
            ) from None
        if override.is_sweep_override():
            raise UserError(f"cannot read {text!r}; put a list in square brackets")
        outer, _, inner = override.key_or_group.partition(".")
        value = None if override.is_delete() else override.value()
        keys[outer] = keys.get(outer, {}) | {inner: value} if inner else value
    return keys
