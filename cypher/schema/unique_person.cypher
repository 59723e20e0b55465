// No two Person nodes share an id.
CREATE CONSTRAINT ppneo_person_id IF NOT EXISTS FOR (n:Person) REQUIRE n.id IS UNIQUE
