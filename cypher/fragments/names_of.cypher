// The names of a list of nodes as one text, or null if it is empty.
reduce(joined = null, named IN n | coalesce(joined + ' + ', '') + coalesce(toStringOrNull(named.name), toStringOrNull(named.id), ''))
