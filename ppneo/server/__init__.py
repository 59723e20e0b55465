"""A real Neo4j on this machine, with nothing installed but Python packages."""
