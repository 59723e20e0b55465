// The state of the listener. Without the plugin, Neo4j refuses this statement.
CALL ppneo.listener() YIELD version, instance, lapses
RETURN version, instance, lapses
