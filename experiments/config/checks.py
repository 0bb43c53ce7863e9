"""Checking the value of each config key."""

import math
import re
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from experiments.config.compose import known_keys
from experiments.config.entries import plain
from experiments.messages import UserError, unknown

METRICS = {
    "power": ["power"],
    "sample_size": ["sample_size"],
    "coverage": ["coverage", "length"],
    "estimates": ["estimate"],
    "data": ["estimate", "pvalue"],
}

_Check = Callable[[str, Any], Any]


def _whole(key: str, value: Any, low: int = 1, high: int = 10**10) -> int:
    is_number = isinstance(value, int | float) and not isinstance(value, bool)
    if not (is_number and math.isfinite(value) and value == int(value) and value >= low):
        raise UserError(f"{key} must be a whole number of at least {low}; got {value!r}")
    if value > high:
        raise UserError(f"{key} is limited to {high:,}; got {int(value):,}")
    return int(value)


def _share(key: str, value: Any, zero_allowed: bool = False, high: float = 1) -> float:
    is_number = isinstance(value, int | float) and not isinstance(value, bool)
    if not (is_number and (0 < value < high or (zero_allowed and value == 0))):
        low = "0 or more" if zero_allowed else "above 0"
        raise UserError(f"{key} must be {low} and below {high}; got {value!r}")
    return float(value)


def _flag(key: str, value: Any) -> bool:
    if not isinstance(value, bool):
        raise UserError(f"{key} must be true or false; got {value!r}")
    return value


def _file_name(key: str, value: Any) -> str:
    if not re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9_.-]*", str(value)):
        raise UserError(f"{key} names files, so use letters, digits, _ and - only; got {value!r}")
    return str(value)


def _anything(key: str, value: Any) -> Any:
    return value


def _optional(check: _Check) -> _Check:
    return lambda key, value: None if value is None else check(key, value)


def _list(check: _Check, sort: bool = False) -> _Check:
    """One value counts as a list of one."""

    def check_all(key: str, value: Any) -> list[Any]:
        values = [check(key, item) for item in (value if isinstance(value, list) else [value])]
        if not values or value is None:
            raise UserError(f"{key} is empty")
        return sorted(set(values)) if sort else values

    return check_all


def _mapping(check_name: _Check, check: _Check) -> _Check:
    def check_all(key: str, value: Any) -> dict[str, Any]:
        if not isinstance(value, Mapping):
            raise UserError(f"{key} must be a mapping, such as {key}={{name:[1,2]}}; got {value!r}")
        return {check_name(key, name): check(f"{key}.{name}", item) for name, item in value.items()}

    return _optional(check_all)


_CHECKS: dict[str, _Check] = {
    "seed": partial(_whole, low=0, high=2**128),
    "workers": _optional(partial(_whole, high=10_000)),
    "early_stop": partial(_share, zero_allowed=True, high=0.1),
    "distributions": _list(_anything),
    "measures": _list(_anything),
    "tables": _list(_file_name),
    "sample_sizes": _list(partial(_whole, low=3, high=20_000_000), sort=True),
    "replications": _whole,
    "max_replications": _mapping(_anything, _whole),
    "sweep": _mapping(_anything, _list(_anything)),
    "alpha": _list(_share, sort=True),
    "permutations": partial(_whole, high=1_000_000),
    "resamples": partial(_whole, low=2, high=1_000_000),
    "table": _optional(_file_name),
    "metrics": _optional(_list(_anything)),
    "digits": partial(_whole, low=0, high=15),
    "scatter_plots": _mapping(_file_name, _list(_anything)),
    "score_plots": _mapping(_file_name, _anything),
    **dict.fromkeys(["target_power", "confidence_level"], _share),
    **dict.fromkeys(["dry_run", "shared_null", "keep_pvalues", "level_check"], _flag),
    **dict.fromkeys(["mark_best", "summary"], _flag),
}


def checked(config: Mapping[str, Any], config_name: str) -> dict[str, Any]:
    """The config with every value in its one normal form."""
    known = known_keys(config_name)
    for key in config.keys() - known:
        raise unknown("key", key, known)
    given = dict(config) | dict.fromkeys(
        known - config.keys()
    )  # `~key` leaves a key out; that is as good as null
    values = {key: _CHECKS.get(key, _anything)(key, plain(item)) for key, item in given.items()}
    if config_name == "run":
        kind = values["kind"]
        if not isinstance(kind, str) or kind not in METRICS:
            raise unknown("kind", kind, METRICS)
        values["metrics"] = values["metrics"] or METRICS[kind][: 1 if kind == "data" else None]
        for metric in values["metrics"]:
            if metric not in METRICS[kind]:
                raise unknown(f"metric of a {kind} study:", metric, METRICS[kind])
        if kind == "data" and len(values["metrics"]) > 1:
            raise UserError("a data study has one metric: estimate or pvalue")
    return values
