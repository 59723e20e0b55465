// As `people_with_roles`, for those who could be booked past their time.
@people_with_roles
// Plain work on a single role, or within a person's own calendar, cannot exceed their time.
WHERE size(roles) > 1 AND NOT @keeps_own_time(person) OR any(role IN roles WHERE role.capacity <> 1 OR EXISTS {
  (role)-[:ASSIGNED_TO|CAN_BE_DONE_BY|OWNS]-()<-[:PRODUCES*0..1]-(lasting:Activity) WHERE lasting.duration_hours IS NOT NULL
})
