// The seconds from `start` to `stop` in which any of some groups of calendars is wholly open. Each calendar is a list
// of spans. Between two edges of spans, every calendar is either open or closed.
head([edges IN [[start] + COLLECT {
  UNWIND n AS group UNWIND group AS spans UNWIND spans AS span UNWIND span AS edge
  WITH edge WHERE start < edge < stop
  RETURN edge ORDER BY edge
} + stop] | reduce(seconds = 0, at IN range(1, size(edges) - 1) | seconds + CASE
  WHEN any(group IN n WHERE all(spans IN group WHERE any(span IN spans WHERE span[0] < edges[at] <= span[1])))
  THEN edges[at] - edges[at - 1] ELSE 0
END)])
