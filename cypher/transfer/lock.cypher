// Imports take turns, so that two cannot both create a node. The lock on the unique name lasts until the commit.
CREATE (lock:PpneoSingleton {name: 'import'})
DELETE lock
