// Whether an activity is marked as done.
coalesce(toLower(trim(toStringOrNull(n.done))) IN ['true', 'yes', '1'], n.actual_finish IS NOT NULL)
