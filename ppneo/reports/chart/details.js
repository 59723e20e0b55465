// The panel that describes the chosen job.

const MOST_LISTED = 100;
const REASONS = { role: "its role is busy with it", sequence: "it comes first", part: "a part", dependency: "a dependency" };

/** Another job's name, as a button that jumps to it if it is on this chart. */
function mention(id, remark) {
  const job = jobs.get(id);
  const name = job ? element("button", "", isolated(job.name)) : isolated(id ?? "");
  if (job) name.onclick = () => jumpTo(job);
  const remarks = [remark, !job && "outside this chart"].filter(Boolean).join("; ");
  return element("span", "", name, remarks && ` (${remarks})`);
}

/** A term and its values for the list, or nothing if all values are empty. */
function entry(term, values) {
  const given = values.filter(Boolean);
  const more = given.length > MOST_LISTED ? [`and ${given.length - MOST_LISTED} more`] : [];
  const lines = [...given.slice(0, MOST_LISTED), ...more].map((value) => element("dd", "", value));
  return lines.length ? [element("dt", "", term), ...lines] : [];
}

function describe(job) {
  const time = (seconds) => seconds !== undefined && formatted(seconds);
  const chain = [...view.chain].slice(0, MOST_LISTED);
  const facts = [
    ["Id", [isolated(job.id)]],
    ["Role", [job.role_name && isolated(job.role_name)]],
    ["State", [notes(job), job.problem && isolated(job.problem)]],
    ["Runs", stretches(job).map((ends) => ends.map(formatted).join(" to "))],
    ["Fixed start", [time(job.fixed_start)]],
    ["Deadline", [time(job.deadline)]],
    ["Slack", [job.slack]],
    ["Waits for", [job.waits_for && mention(job.waits_for, REASONS[job.reason])]],
    ["Interrupted by", (job.interrupted_by ?? []).map((id) => mention(id))],
    ["Depends on", (job.links ?? []).map(([id, link]) => mention(id, link))],
    [`Critical chain, ${chain.length} of ${view.chain.size}`, chain.map((id) => mention(id))],
  ];
  return [element("h2", "", isolated(job.name)), element("dl", "", ...facts.flatMap((fact) => entry(...fact)))];
}

function drawDetails() {
  const hint = "Choose a job to light up its critical chain: the jobs that decide when it finishes.";
  byId("details").replaceChildren(...(view.selected ? describe(view.selected) : [hint]));
}
