// The people with a calendar who hold a role. With a label in the pattern, Neo4j may go through all people for each role.
[holder IN [(n)<-[:HAS_ROLE]-(any_holder) | any_holder] WHERE n:Role AND holder:Person AND @keeps_own_time(holder)]
