"""Puts measured tables and figures into the docs, so that each number is written once."""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure

DOCS = Path(__file__).parent.parent / "docs"
# The pages that stand beside this code, from there.
METHODS, PAPERS = "../benchmarks/README.md", "../benchmarks/papers/README.md"


def table(header: Sequence[object], rows: Iterable[Sequence[object]]) -> str:
    def line(cells: Sequence[object]) -> str:
        return (
            "| " + " | ".join(f"{c:.2f}" if isinstance(c, float) else str(c) for c in cells) + " |"
        )

    return "\n".join([line(header), "|---" * len(header) + "|", *map(line, rows)])


def with_block(text: str, name: str, block: str) -> str:
    """Replace what stands between `<!-- name -->` and the next `<!-- end -->`."""
    between = rf"(?s)(?<=<!-- {name} -->\n).*?(?=<!-- end -->)"
    replaced, count = re.subn(between, lambda _: f"{block}\n\n", text, count=1)
    if count != 1:
        raise LookupError(f"the page needs one block named '{name}'")
    return replaced


def publish(page: str, name: str, block: str) -> None:
    print(f"\n{block}", flush=True)
    path = DOCS / page
    path.write_text(with_block(path.read_text(encoding="utf-8"), name, block), encoding="utf-8")


def panels(rows: int, columns: int, height: float) -> tuple[Any, list[Any]]:
    figure = Figure(figsize=(11, height), constrained_layout=True)
    return figure, list(figure.subplots(rows, columns, squeeze=False).flat)


def save(figure: Any, name: str) -> None:
    figure.savefig(DOCS / "images" / name, dpi=90)
