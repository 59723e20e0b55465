// Tells this database from any other, so that a rank knows that it has reached the same one as its leader.
CALL db.info() YIELD id
RETURN id
