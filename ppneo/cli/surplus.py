"""What `ppneo import` says about the *surplus*: stored nodes and links that the file does not have."""

from collections.abc import Sequence

from ppneo.store.surplus import StoredNode, Surplus, Update
from ppneo.sync.report import count

MOST_LISTED = 50


def surplus_notes(surplus: Surplus, update: Update, dry_run: bool) -> list[str]:
    """Sentences for standard error, each followed by the first few things that it is about."""
    deleted, kept = ("Would delete", "Would keep") if dry_run else ("Deleted", "Kept")
    notes = []
    if surplus.merged:
        merged = "Would merge" if dry_run else "Merged"
        notes.append(f"{merged} {count(surplus.merged, 'job')} of single resources into their tasks, as teams.")
    if not update.replace:
        nodes = len(surplus.nodes) + len(surplus.attached)
        what = _amount(nodes, len(surplus.links))
        return [*notes, f"{kept} {what}; --replace deletes them."] if nodes or surplus.links else notes

    if any(not id.startswith(update.prefix) for id in update.kept_ids):
        notes.append(
            f"The file keeps its stored ids; --replace deletes only nodes whose ids begin with {update.prefix!r}."
        )
    if surplus.nodes or surplus.links:
        notes.append(f"{deleted} {_amount(len(surplus.nodes), len(surplus.links))}:")
        notes += _listed([*(_with_foreign_links(node, surplus) for node in surplus.nodes), *map(str, surplus.links)])
    if surplus.attached and not update.detach:
        notes.append(
            f"{kept} {count(len(surplus.attached), 'node')} with foreign relationships; --detach deletes them:"
        )
        notes += _listed([_with_foreign_links(node, surplus) for node in surplus.attached])
    if surplus.not_ours:
        notes.append(f"{kept} {count(len(surplus.not_ours), 'node')} that ppneo neither made nor scheduled:")
        notes += _listed(list(map(str, surplus.not_ours)))
    return notes


def surplus_data(surplus: Surplus, update: Update) -> dict[str, object]:
    """The same for `--json`, in full."""
    if not update.replace:
        return {"deleted": 0}

    def described(node: StoredNode) -> dict[str, object]:
        return {"label": node.label, "id": node.id, "foreign_relationships": surplus.attached.get(node, [])}

    kept = surplus.not_ours if update.detach else [*surplus.attached, *surplus.not_ours]
    return {
        "deleted": len(surplus.nodes),
        "deleted_nodes": list(map(described, surplus.nodes)),
        "deleted_links": [{"type": link.type, "from": link.source, "to": link.target} for link in surplus.links],
        "kept_nodes": list(map(described, kept)),
    }


def _amount(nodes: int, links: int) -> str:
    return f"{count(nodes, 'node')} and {count(links, 'link')} that the file does not have"


def _with_foreign_links(node: StoredNode, surplus: Surplus) -> str:
    types = surplus.attached.get(node)
    return f"{node}, with {', '.join(types)}" if types else str(node)


def _listed(things: Sequence[str]) -> list[str]:
    """The first few things as indented lines."""
    more = [f"... and {len(things) - MOST_LISTED:,} more; --json lists all."] if len(things) > MOST_LISTED else []
    return [f"  {thing}" for thing in [*things[:MOST_LISTED], *more]]
