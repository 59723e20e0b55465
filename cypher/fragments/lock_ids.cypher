// Locks a list of names, each a kind of node and an id. No variable is in scope after it.

// Edits that add the same id take turns: the lock on a unique name lasts until the commit.
FOREACH (name IN n | CREATE (lock:PpneoSingleton {name: name}) DELETE lock)
WITH 1 AS locked
