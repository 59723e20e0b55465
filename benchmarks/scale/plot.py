"""Seconds against jobs, on log-log axes."""

from collections.abc import Mapping
from pathlib import Path

from matplotlib.figure import Figure

from benchmarks.scale.plans import Case

Figures = Mapping[Case, Mapping[str, float]]


def plot(engine: Figures, stored: Figures, file: Path) -> None:
    panels = {
        "The engine": (engine, "engine"),
        "First sync": (stored, "first"),
        "Sync, nothing changed": (stored, "unchanged"),
        "A marked edit": (stored, "marked"),
    }
    panels = {title: panel for title, panel in panels.items() if panel[0]}
    figure = Figure((3 * len(panels), 3.4), layout="constrained")
    for axes, (title, (figures, name)) in zip(
        figure.subplots(1, len(panels), squeeze=False)[0], panels.items(), strict=True
    ):
        for shape, marker in zip(dict.fromkeys(case.shape for case in figures), "os^D", strict=False):
            cases = sorted((case for case in figures if case.shape == shape), key=lambda case: case.jobs)
            axes.loglog(
                [case.jobs for case in cases], [figures[case][name] for case in cases], marker=marker, label=shape
            )
        axes.set(title=title, xlabel="jobs", ylabel="seconds")
        axes.grid(alpha=0.3)
    figure.legend(*figure.axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=4, frameon=False)
    figure.savefig(file, dpi=90)
