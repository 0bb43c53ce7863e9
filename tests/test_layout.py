import re
from pathlib import Path

import pytest

MAY_IMPORT = {"lancor": set(), "distributions": set(), "competitors": {"lancor"}}


@pytest.mark.parametrize("package", MAY_IMPORT)
def test_packages_import_only_what_they_may(package):
    source = "".join(
        file.read_text() for file in (Path(__file__).parents[1] / package).rglob("*.py")
    )
    imported = set(re.findall(r"^\s*(?:from|import) (\w+)", source, re.MULTILINE))
    restricted = {*MAY_IMPORT, "experiments", "configs", "hydra", "omegaconf"}
    assert imported & restricted == MAY_IMPORT[package] | {package}
