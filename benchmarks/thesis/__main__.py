"""Redoes the experiments of the thesis: those of chapter 2 on scheduling, and those of chapter 3 on matching."""

import argparse
from importlib import import_module

CHAPTERS = ("scheduling", "matching")


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.thesis", description=__doc__)
    parser.add_argument("--only", nargs="+", choices=CHAPTERS, default=CHAPTERS)
    for chapter in parser.parse_args().only:
        # A chapter is imported only when it is chosen, so that it does not need the other's libraries.
        import_module(f"benchmarks.thesis.{chapter}_chapter").main()


if __name__ == "__main__":
    main()
