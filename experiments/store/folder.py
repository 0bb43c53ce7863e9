"""A run folder: its lock, its design, and the outputs of earlier designs."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from experiments import kinds
from experiments.messages import UserError, tell
from experiments.store.chunks import ChunkStore, write_atomically
from experiments.store.design import FORMAT, Design, digest
from experiments.store.migration import migrated
from lancor.machinery.locks import InUse, locked

DESIGN_FILE = "run.json"
_OUTPUTS = (
    *("results.csv", "comparison.csv", "unmatched.csv", "summary.csv", "costs.csv", "failures.csv"),
    *("tables", "tables.tex", "figures", "report.html", "config.yaml", "provenance.json"),
    *(".written", ".drawn"),
)


class RunFolder:
    def __init__(self, path: Path) -> None:
        self.path = path
        whole = path.resolve()
        is_earlier = whole.parent.name == "earlier" and (whole.parents[1] / "chunks").is_dir()
        self.store = ChunkStore((whole.parents[1] if is_earlier else path) / "chunks")

    def design(self) -> Design:
        file = self.path / DESIGN_FILE
        if not file.is_file():
            raise UserError(f"{self.path} is not a run folder: it has no {DESIGN_FILE}")
        self._check_format()
        try:
            return Design.from_json(migrated(json.loads(file.read_bytes())), kinds.named)
        except UserError:
            raise
        except (ValueError, LookupError, TypeError):
            raise UserError(f"{file} is damaged; run the study again to rewrite it") from None

    def _check_format(self) -> None:
        try:
            version = int(json.loads((self.path / DESIGN_FILE).read_bytes())["format"])
        except (FileNotFoundError, ValueError, LookupError, TypeError):
            return
        if version > FORMAT:
            raise UserError(f"{self.path} has format {version}, which needs a newer lancor")

    @contextmanager
    def locked(self) -> Iterator[None]:
        self.path.mkdir(parents=True, exist_ok=True)
        try:
            with locked(self.path / ".lock", wait=False) as has_lock:
                if not has_lock:
                    tell(f"{self.path} cannot be locked; see that no other run uses it meanwhile.")
                yield
        except InUse:
            raise UserError(
                f"another run is using {self.path}; wait for it, or choose another output_dir"
            ) from None

    def check_is_ours(self) -> None:
        if self.path.exists() and not self.path.is_dir():
            raise UserError(f"output_dir {self.path} is a file")
        self._check_format()
        taken = [name for name in _OUTPUTS if (self.path / name).exists()]
        if taken and not (self.path / DESIGN_FILE).exists() and not self.store.directory.exists():
            raise UserError(
                f"{self.path} is not a run folder, and a run would overwrite its {taken[0]}; "
                "choose another output_dir"
            )

    def begin(self, design: Design) -> None:
        """Make this the folder's design. Another one's outputs move aside, so that none mix."""
        file, text = self.path / DESIGN_FILE, design.to_json()
        old = file.read_text(encoding="utf-8", errors="replace") if file.exists() else text
        if _simulated(old) != _simulated(text):
            earlier = self.path / "earlier" / digest(old)[:8]
            while earlier.exists():
                earlier = earlier.with_name(digest(earlier.name)[:8])
            write_atomically(earlier / DESIGN_FILE, old)
            for name in _OUTPUTS:
                if (self.path / name).exists():
                    (self.path / name).rename(earlier / name)
            tell(f"The folder held another study; its outputs are now in {earlier}")
        write_atomically(file, text)


def _simulated(text: str) -> object:
    """A design without the parts that only say how it is shown."""
    try:
        return [study | {"display": None} for study in json.loads(text)["studies"]]
    except (ValueError, LookupError, TypeError):
        return text
