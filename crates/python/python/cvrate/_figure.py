"""A chart with its numbers."""

import pathlib
from dataclasses import dataclass, field
from typing import Any

from ._sources import Path


@dataclass(frozen=True)
class Figure:
    """What `cvrate.figure` returns. A notebook shows it as the chart."""

    link: str
    """The query that reproduces it, to put after the page's address."""
    rows: list[dict[str, Any]] = field(repr=False)
    """Its points, as from `cvrate.sweep`."""
    svg: str = field(repr=False)

    def save(self, path: Path) -> None:
        """Writes the chart to a file whose name ends in .svg."""
        file = pathlib.Path(path)
        if file.suffix.lower() != ".svg":
            raise ValueError(f'"{file.name}": a figure saves as SVG, so its name must end in .svg')
        file.write_text(self.svg, encoding="utf-8")

    def _repr_svg_(self) -> str:
        return self.svg
