// The query `attention` for a plan in which nobody can be overbooked. Neo4j plans it several times as fast.
@public_graph
@attention_to_jobs
ORDER BY kind, date, id
