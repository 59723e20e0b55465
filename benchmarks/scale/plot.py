"""Draws seconds against jobs, on log-log axes."""

from pathlib import Path
from typing import NamedTuple

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from benchmarks.scale.plans import Figures

MARKERS = "os^D"


class Panel(NamedTuple):
    title: str
    figures: Figures
    column: str


def plot(engine: Figures, stored: Figures, file: Path) -> None:
    """A panel for each of the main figures that was measured."""
    all_panels = [
        Panel("The engine", engine, "engine"),
        Panel("First sync", stored, "first"),
        Panel("Sync, nothing changed", stored, "unchanged"),
        Panel("A marked edit", stored, "marked"),
    ]
    panels = [panel for panel in all_panels if panel.figures]
    figure = Figure((3 * len(panels), 3.4), layout="constrained")
    [row_of_axes] = figure.subplots(1, len(panels), squeeze=False)
    for axes, panel in zip(row_of_axes, panels, strict=True):
        _draw(axes, panel)
    figure.legend(*figure.axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=4, frameon=False)
    figure.savefig(file, dpi=90)


def _draw(axes: Axes, panel: Panel) -> None:
    """A line for each shape of plan."""
    shapes = dict.fromkeys(case.shape for case in panel.figures)
    for shape, marker in zip(shapes, MARKERS, strict=False):
        cases = sorted((case for case in panel.figures if case.shape == shape), key=lambda case: case.jobs)
        seconds = [panel.figures[case][panel.column] for case in cases]
        axes.loglog([case.jobs for case in cases], seconds, marker=marker, label=shape)
    axes.set(title=panel.title, xlabel="jobs", ylabel="seconds")
    axes.grid(alpha=0.3)
