"""The docs' commands run, and their references are true."""

import re
import shlex
import shutil
from pathlib import Path

import pytest

from experiments.cli.main import main
from experiments.config.compose import known_keys

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(language):
    return [
        block
        for page in PAGES
        for block in re.findall(f"```{language}\n(.*?)```", page.read_text(), re.DOTALL)
    ]


COMMANDS = [
    line
    for block in blocks("sh")
    for line in block.replace("\\\n", "").splitlines()
    if line.startswith("lancor")
]


@pytest.mark.parametrize("command", COMMANDS, ids=range(len(COMMANDS)))
def test_commands(command, tmp_path, monkeypatch, capsys, tool):
    if re.search(r"\.R:|::", command):
        tool("Rscript")
    for folder in ("examples", "experiments/data"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    monkeypatch.chdir(tmp_path)
    fewer = ["replications=20", "workers=1"] * command.startswith("lancor run")
    assert main([*shlex.split(command)[1:], *fewer]) == 0
    out, errors = capsys.readouterr()
    assert re.search(r"\d", out)
    assert "failed" not in out + errors


@pytest.mark.parametrize("code", blocks("python"), ids=lambda _: "block")
def test_python(code, capsys):
    exec(code, {"__name__": "__main__"})
    assert re.search(r"0\.\d", capsys.readouterr().out)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    for path, anchor in re.findall(r"\]\((?!https)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall("^#+ (.*)", target.read_text(), re.MULTILINE)
            assert anchor in [
                heading.lower().replace(" ", "-").replace("`", "") for heading in headings
            ]


def test_the_config_reference_has_every_key():
    text = (ROOT / "docs/config.md").read_text()
    assert [
        key for key in known_keys("run") | known_keys("reproduce") if f"`{key}`" not in text
    ] == []
