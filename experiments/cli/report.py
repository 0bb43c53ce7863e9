"""``lancor report``."""

from pathlib import Path

from experiments.cli.main import Parser
from experiments.messages import UserError


def main(arguments: list[str]) -> None:
    parser = Parser(
        prog="lancor report",
        description="Rebuild a run's tables, figures and report from its stored outcomes.",
    )
    parser.add_argument("folder", type=Path, help="the run's output_dir")
    path = parser.parse_args(arguments).folder

    from experiments.cli.studies import show
    from experiments.output.write import write_all
    from experiments.store.folder import RunFolder
    from experiments.summaries.tidy import summarise

    folder = RunFolder(path)
    folder.design()  # before the lock, which would create the folder
    with folder.locked():
        summary = summarise(folder.design(), folder.store)
        if summary.share_done == 0:
            raise UserError(f"{path} holds no outcomes to report; its files are unchanged")
        write_all(folder, summary)
    show(summary, path)
