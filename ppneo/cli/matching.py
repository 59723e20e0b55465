"""`ppneo match` and `partition`.

Under `mpiexec` every rank runs the command, and `lead` gives the work to the first.
"""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from ppneo.cli.command import DONE, PROBLEMS, Arguments, Commands, add_command, answer, complain, positive
from ppneo.errors import PpneoError
from ppneo.threads import progress

if TYPE_CHECKING:
    from ppneo.ranks.team import Team

_ALGORITHMS = (
    "localmax (the default), greedy, self-stabilising, optimal, "
    "dynamic (the default with --updates), anand or incremental"
)
_RANKS = "MPI ranks to launch (default: 1, or those of the mpiexec that runs this)"


def register(commands: Commands) -> None:
    parser = add_command(commands, "match", match)
    parser.add_argument("file", type=Path, metavar="FILE", help="lines of: u v weight")
    parser.add_argument("--algorithm", metavar="NAME", help=_ALGORITHMS)
    parser.add_argument("--updates", type=Path, metavar="FILE", help="lines of: + u v weight, or: - u v")
    parser.add_argument("--ranks", type=positive, metavar="N", help=_RANKS)

    parser = add_command(commands, "partition", partition)
    parser.add_argument("--parts", type=positive, required=True, metavar="K", help="how many parts")
    parser.add_argument("--ranks", type=positive, metavar="N", help=_RANKS)
    parser.add_argument("--graph", type=Path, metavar="METIS_FILE", help="divide this graph, not the stored one")
    parser.add_argument(
        "--out", type=Path, metavar="FILE", help="with --graph: write each vertex's part here, one a line"
    )


def match(arguments: Arguments) -> int:
    """Find a heavy matching in a weighted graph."""
    from ppneo.ranks.joined import run_as_leader

    run_as_leader(arguments.ranks, lambda ranks: _match_file(arguments, ranks))
    return DONE


def partition(arguments: Arguments) -> int:
    """Divide the stored graph, or one in a file, into even parts with few edges between them."""
    from ppneo.ranks.joined import run_as_leader

    if arguments.out and not arguments.graph:
        raise PpneoError("--out goes with --graph; the stored graph's parts are written to `partition`.")
    divide = _partition_file if arguments.graph else _partition_stored
    # Only the leading rank gets an exit code from the work. The others keep this one.
    statuses = [DONE]
    run_as_leader(arguments.ranks, lambda ranks: statuses.append(divide(arguments, ranks)))
    return statuses[-1]


@progress("Matching")
def _match_file(arguments: Arguments, ranks: "int | Team") -> None:
    from ppneo.formats.edge_list import read_edges, read_updates
    from ppneo.matching.named import match_named

    edges = read_edges(arguments.file)
    updates = arguments.updates and read_updates(arguments.updates)
    matching = match_named(edges, updates, arguments.algorithm, ranks)
    lines = [f"# weight {matching.weight:.15g}", *(f"{u} {v}" for u, v in matching.pairs)]
    answer(arguments, {"weight": matching.weight, "pairs": matching.pairs}, "\n".join(lines))


@progress("Partitioning")
def _partition_stored(arguments: Arguments, ranks: "int | Team") -> int:
    from ppneo.api.online import open_database
    from ppneo.store.lease import PATIENCE_SECONDS
    from ppneo.store.ownership import left_alone
    from ppneo.store.schema import initialise
    from ppneo.sync.repartition import repartition

    with open_database() as database:
        initialise(database)
        write = partial(database.write, patience=PATIENCE_SECONDS, results_only=True)
        division = repartition(database.read, write, arguments.parts, ranks)
        skipped = left_alone(database.read, people=True)
    answer(arguments, vars(division) | {"left_alone": skipped.count}, f"{division}.")
    complain(skipped.complaints(), 0)
    return PROBLEMS if division.stalled or skipped.count else DONE


@progress("Partitioning")
def _partition_file(arguments: Arguments, ranks: "int | Team") -> int:
    import numpy as np

    from ppneo.formats.metis import read_metis, write_parts
    from ppneo.partitioning.partition import partition

    sizes, edges = read_metis(arguments.graph)
    result = partition(np.arange(len(sizes)), edges, arguments.parts, sizes=sizes, ranks=ranks)
    if arguments.out:
        write_parts(arguments.out, result.state.parts)
    data = {"cut": result.cut, "balance": result.balance, "moved": result.moved}
    answer(arguments, data, f"Cut {result.cut:.15g}; the largest part is {result.balance:.3f} even shares.")
    return DONE
