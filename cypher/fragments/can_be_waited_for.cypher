// Whether a WAITS_FOR or INTERRUPTED_BY from one of the plan's jobs to this node is a result: it is, or was, a job.
(n:PpneoWritten&!Role&!Person OR n:Activity|Deliverable AND @in_plan(n))
