// Whether the results on a node, if it has any, are ones that ppneo wrote and keeps up to date.
// It has no brackets of its own, to keep the public statements short: combine it with AND only.
@in_scope(n) AND (n:PpneoWritten OR graph.result_names IS NULL)
