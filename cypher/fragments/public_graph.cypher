// Opens a public statement by binding `graph`. Unlike `graph.cypher`, it holds nothing that changes between releases.

// Other programs' nodes may have the plan's labels and ids. docs/sharing.md says how `graph` tells them apart.
OPTIONAL MATCH (graph:PpneoSingleton {name: 'graph'})
