"""Results, laid out for people: tables, sentences and pages. `store/` reads the rows; nothing here talks to Neo4j."""
