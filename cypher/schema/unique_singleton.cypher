// One node for each thing that ppneo keeps about the whole graph, also when two processes start together.
CREATE CONSTRAINT ppneo_singleton_name IF NOT EXISTS FOR (n:PpneoSingleton) REQUIRE n.name IS UNIQUE
