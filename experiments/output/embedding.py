"""A figure whose files embed their fonts, whoever saves it. Journals refuse Type 3 fonts."""

from typing import Any

import matplotlib
from matplotlib.figure import Figure


class EmbeddingFigure(Figure):
    def savefig(self, *arguments: Any, **options: Any) -> None:
        with matplotlib.rc_context({"pdf.fonttype": 42, "ps.fonttype": 42}):
            super().savefig(*arguments, **options)
