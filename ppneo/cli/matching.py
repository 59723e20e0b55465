"""`ppneo match` and `partition`.

Under `mpiexec` every rank runs the command, and `run_as_leader` gives the work to the first.
"""

import math
import sys
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from ppneo.cli.command import DONE, PROBLEMS, Arguments, Commands, add_command, answer, complain, positive
from ppneo.errors import PpneoError
from ppneo.threads import progress

if TYPE_CHECKING:
    from ppneo.matching.names import NamedEdges
    from ppneo.ranks.team import Team

_ALGORITHMS = (
    "localmax (the default), greedy, self-stabilising, optimal, "
    "dynamic (the default with --updates), anand or incremental"
)
_RANKS = "MPI ranks to launch (default: 1, or those of the mpiexec that runs this)"
_UPDATES = "lines of: + u v weight, or: - u v. With - for FILE, each line of standard input is answered as it comes"
_STANDARD_INPUT = "-"
_PAIRS_PRINTED_AT_ONCE = 50_000


def register(commands: Commands) -> None:
    parser = add_command(commands, "match", match)
    parser.add_argument("file", type=Path, metavar="FILE", help="lines of: u v weight")
    parser.add_argument("--algorithm", metavar="NAME", help=_ALGORITHMS)
    parser.add_argument("--updates", metavar="FILE", help=_UPDATES)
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

    command = _match_stream if arguments.updates == _STANDARD_INPUT else _match_file
    run_as_leader(arguments.ranks, partial(command, arguments))
    return DONE


def partition(arguments: Arguments) -> int:
    """Divide the stored graph, or one in a file, into even parts with few edges between them."""
    from ppneo.ranks.joined import run_as_leader

    if arguments.out and not arguments.graph:
        raise PpneoError("--out goes with --graph; the stored graph's parts are written to `partition`.")
    divide = _partition_file if arguments.graph else _partition_stored
    return run_as_leader(arguments.ranks, partial(divide, arguments)) or DONE


@progress("Matching")
def _match_file(arguments: Arguments, ranks: "int | Team") -> None:
    from ppneo.formats.edge_list import each_update, read_edges, read_updates, share_out
    from ppneo.formats.pieces import TextPiece, team_for_files
    from ppneo.matching.named import choose_algorithm, match_on_one_rank
    from ppneo.matching.names import NamedEdges
    from ppneo.matching.on_ranks import match_on_ranks
    from ppneo.ranks.assemble import count_ranks

    update_file = None if arguments.updates is None else Path(arguments.updates)
    algorithm = choose_algorithm(arguments.algorithm, update_file is not None, count_ranks(ranks))
    with team_for_files(ranks, arguments.file, update_file) as team:
        if team.size == 1:
            updates = each_update(TextPiece.whole(update_file)) if update_file else ()
            matched = match_on_one_rank(read_edges(TextPiece.whole(arguments.file)), updates, algorithm)
        else:
            edges = share_out(team, arguments.file, read_edges)
            batch = share_out(team, update_file, read_updates) if update_file else [NamedEdges.of([])] * team.size
            matched = match_on_ranks(team, edges, batch, algorithm)
        # The ranks take a moment to exit, which printing need not wait for.
        _print_matching(arguments, matched)


def _print_matching(arguments: Arguments, matched: "NamedEdges") -> None:
    weight = math.fsum(matched.weight)
    if arguments.json:
        answer(arguments, {"weight": weight, "pairs": matched.ends.tolist()}, "")
        return
    print(_weight_line(weight))
    for first in range(0, len(matched.ends), _PAIRS_PRINTED_AT_ONCE):
        names = matched.ends[first : first + _PAIRS_PRINTED_AT_ONCE].ravel().tolist()
        print("%s %s\n" * (len(names) // 2) % tuple(names), end="")


def _match_stream(arguments: Arguments, ranks: "int | Team") -> None:
    """Print the first matching, and then what each line of standard input changes, before the next is read."""
    from ppneo.formats.edge_list import each_update, read_edges
    from ppneo.formats.pieces import STANDARD_INPUT, TextPiece
    from ppneo.matching.matcher import follow_updates
    from ppneo.ranks.assemble import count_ranks

    if count_ranks(ranks) > 1:
        raise PpneoError("--updates - takes one update at a time, on one rank. For several ranks, name a file of them.")
    edges = read_edges(TextPiece.whole(arguments.file))
    for change in follow_updates(edges, each_update(STANDARD_INPUT), arguments.algorithm or "dynamic"):
        removed = [(u, v) for u, v, _ in change.removed]
        lines = [f"- {u} {v}" for u, v in removed] + [f"+ {u} {v} {weight:.15g}" for u, v, weight in change.added]
        data = {"weight": change.weight, "removed": removed, "added": change.added}
        answer(arguments, data, "\n".join([*lines, _weight_line(change.weight)]))
        sys.stdout.flush()


def _weight_line(weight: float) -> str:
    return f"# weight {weight:.15g}"


@progress("Partitioning")
def _partition_stored(arguments: Arguments, ranks: "int | Team") -> int:
    from ppneo.api.opening import open_database
    from ppneo.store.lease import PATIENCE_SECONDS
    from ppneo.store.ownership import left_alone
    from ppneo.store.schema import initialise
    from ppneo.sync.repartition import repartition

    with open_database() as database:
        initialise(database)
        write = partial(database.write, patience=PATIENCE_SECONDS, results_only=True)
        division = repartition(database.read, write, arguments.parts, ranks, address=database.address)
        skipped = left_alone(database.read, people=True)
    answer(arguments, vars(division) | {"left_alone": skipped.count}, f"{division}.")
    complain(skipped.complaints(), 0)
    return PROBLEMS if division.stalled or skipped.count else DONE


@progress("Partitioning")
def _partition_file(arguments: Arguments, ranks: "int | Team") -> int:
    import numpy as np

    from ppneo.formats.metis import read_metis, write_parts
    from ppneo.formats.pieces import team_for_files
    from ppneo.partitioning.partition import partition

    with team_for_files(ranks, arguments.graph) as team:
        sizes, edges = read_metis(arguments.graph, team)
        result = partition(np.arange(len(sizes)), edges, arguments.parts, sizes=sizes, ranks=team)
    if arguments.out:
        write_parts(arguments.out, result.state.parts)
    data = {"cut": result.cut, "balance": result.balance, "moved": result.moved}
    answer(arguments, data, f"Cut {result.cut:.15g}; the largest part is {result.balance:.3f} even shares.")
    return DONE
