// The role that does an activity, or null. For a team it is the member with the lowest id.
head(@roles_of(n))
