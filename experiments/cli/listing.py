"""``lancor list``."""

import re

from experiments.cli.main import Parser

_GROUPS = {
    "studies": "study",
    "tables": "study/paper",
    "distributions": "distribution",
    "measures": "measure",
    "intervals": "interval",
    "presets": "preset",
    "engines": "engine",
}


def main(arguments: list[str]) -> None:
    parser = Parser(prog="lancor list", description="Name what the configs offer.")
    parser.add_argument("group", nargs="?", choices=list(_GROUPS), help="by default all")
    parser.add_argument("--config-dir", help="a folder of your own configs")
    options = parser.parse_args(arguments)

    from experiments.config.library import Library, read_yaml

    library = Library.of(options.config_dir)
    for heading in [options.group] if options.group else _GROUPS:
        print(f"{heading}:")
        for name, file in library.files(_GROUPS[heading]).items():
            if not name.startswith("paper/"):
                keys = read_yaml(file)
                print(f"  {name:<30} {_describe(keys, heading == 'distributions')}".rstrip())


def _describe(keys: dict[str, object], with_parameters: bool) -> str:
    text = str(keys.get("description") or keys.get("_target_") or "")
    if not with_parameters:
        return text
    label = re.sub(r"\{(\w+)\}", lambda m: str(keys.get(m[1], m[0])), str(keys.get("label", "")))
    parameters = [
        key
        for key in keys
        if key not in ("_target_", "use", "label", "description", "scenario_family")
    ]
    return ": ".join(filter(None, [label, text])) + f" [{', '.join(parameters)}]" * bool(parameters)
