// No two Calendar nodes share an id.
CREATE CONSTRAINT ppneo_calendar_id IF NOT EXISTS FOR (n:Calendar) REQUIRE n.id IS UNIQUE
