"""Hydra's own command line, as a script, for the flags that only print: CONFIGS NAME FLAG ..."""

import argparse
import sys

import hydra


def main() -> None:
    _, configs, name, *arguments = sys.argv
    sys.argv = [f"lancor {name}", *arguments]
    # Python 3.14 checks each help text as it is added, and one of Hydra 1.3's is not a string.
    argparse.ArgumentParser._check_help = lambda *_: None  # type: ignore[attr-defined]
    hydra.main(configs, name, version_base="1.3")(lambda config: None)()


if __name__ == "__main__":
    main()
