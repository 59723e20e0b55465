"""Prints results as Markdown tables, ready for the docs."""

from collections.abc import Iterable, Sequence


def table(title: str, columns: Sequence[str], rows: Iterable[Iterable[object]]) -> None:
    """Each row is printed as soon as it is measured."""
    print(f"\n### {title}\n")
    print(f"| {' | '.join(columns)} |")
    print("|" + "---|" * len(columns))
    for row in rows:
        print(f"| {' | '.join(map(cell, row))} |", flush=True)


def cell(value: object) -> str:
    """A small float gets three significant digits, and any other number is shown whole."""
    if isinstance(value, bool) or not isinstance(value, int | float):
        return str(value)
    if isinstance(value, float) and abs(value) < 999:
        return f"{value:.3g}"
    return f"{value:,.0f}"


def verdict(holds: bool) -> str:
    """The cell for a column whose heading states a bound."""
    return "yes" if holds else "**no**"
