// Projects, the first screen: whether each date holds, and what needs attention.
import { html } from "../vendor/preact.js";
import { addressOf } from "../address.js";
import { AddJob } from "../editing/add-job.js";
import { counted, day, lastDay, percent, shareDone, wallClock } from "../format.js";
import { JobLink, Pager, Pending, Progress, Scrolling } from "../parts.js";
import { useData } from "../server.js";

const SAFE_CHANCE = 0.8;
const EVEN_CHANCE = 0.5;
const KINDS = { problem: "Problem", clash: "Clash", used_up: "No hours left", unassigned: "Unassigned", overbooked: "Overbooked" };

export function Projects({ query, state, edit }) {
  const { data, error } = useData("projects", { page: query.page }, state.forecast_version);
  return html`
    <div class="heading">
      <div><h1>Projects</h1><p class="muted">${data && summary(data, query)}</p></div>
      ${edit && html`<button class="primary" onClick=${() => edit(AddJob, { kind: "deliverable" })}>Add a project</button>`}
    </div>
    ${data ? html`<${ProjectTable} projects=${data.projects} state=${state} />` : html`<${Pending} error=${error} />`}
    ${data && html`
      <${Pager} path="projects" page=${query.page} hasMore=${data.has_more} />
      <${Attention} state=${state} />`}`;
}

const chanceOf = (project) => project.forecast?.on_time_chance ?? null;
const isAtRisk = (project) => !project.late && chanceOf(project) !== null && chanceOf(project) < SAFE_CHANCE;
const isDone = (project) => !project.finish && !project.problems && project.activities > 0 && !project.open_activities;

function summary({ projects, has_more }, query) {
  const open = projects.filter((project) => !isDone(project));
  const [late, atRisk] = [open.filter((project) => project.late).length, open.filter(isAtRisk).length];
  const where = has_more || query.page > 1 ? " on this page" : "";
  return [counted(open.length, "open project") + where, late && `${late} late`, atRisk && `${atRisk} at risk`].filter(Boolean).join(", ");
}

/** Trouble first, then by finish, and done projects last. */
function byUrgency(one, other) {
  const rank = (project) => (project.late || project.problems ? 0 : isAtRisk(project) ? 1 : isDone(project) ? 3 : 2);
  return rank(one) - rank(other) || (Date.parse(one.finish) || 0) - (Date.parse(other.finish) || 0);
}

function ProjectTable({ projects, state }) {
  if (!projects.length) {
    return html`<p class="empty">There are no projects here. Add one, or bring a plan with <code>ppneo import</code>.</p>`;
  }
  const place = timeAxis(projects, state.now);
  return html`
    <${Scrolling} label="Projects">
      <table class="projects">
        <thead>
          <tr>
            <th>Project</th><th>Done</th><th>Finish</th><th>Deadline</th><th>Forecast</th><th>On time</th>
            <th>Buffer used</th><th>Attention</th>
          </tr>
        </thead>
        <tbody>${projects.toSorted(byUrgency).map((project) => html`<${Line} project=${project} place=${place} />`)}</tbody>
      </table>
    <//>
    <p class="legend">
      <span><i class="key work"></i>Scheduled</span>
      <span><i class="key band"></i>Eight in ten forecasts end here</span>
      <span><i class="key deadline"></i>Deadline</span>
      <span>${forecastNote(projects, state)}</span>
    </p>`;
}

function forecastNote(projects, state) {
  if (state.is_forecasting) return "The forecast is being worked out…";
  const forecasts = projects.map((project) => project.forecast).filter(Boolean);
  if (!forecasts.length) return html`For bands and chances, run <code>ppneo forecast --write</code>.`;
  if (!("buffer_used" in forecasts[0])) return "This is the stored forecast, which may be older than the schedule.";
  return forecasts.every((each) => each.buffer_used === null) && html`Buffers count from a baseline: <code>ppneo baseline save NAME</code>.`;
}

function Line({ project, place }) {
  const chance = chanceOf(project);
  const tone = chance >= SAFE_CHANCE ? "good" : chance >= EVEN_CHANCE ? "warn" : "bad";
  const finishDay = project.start === project.finish ? day : lastDay;
  const share = isDone(project) ? 1 : shareDone(project.hours_done, project.hours_left);
  return html`
    <tr>
      <th scope="row"><${JobLink} job=${project} project=${project.id} /></th>
      <td>${project.is_summed ? html`<${Progress} share=${share} />` : "–"}</td>
      <td class="date finish">${project.finish ? html`<time datetime=${project.finish}>${finishDay(project.finish, { weekday: true })}</time>` : "–"}</td>
      <td class="date">${project.deadline ? lastDay(project.deadline, { weekday: true }) : "–"}</td>
      <td>${project.finish && html`<${Band} project=${project} place=${place} />`}</td>
      <td>${chance === null ? "–" : html`<span class="pill ${tone}">${percent(chance)}</span>`}</td>
      <td class="buffer"><${Buffer} forecast=${project.forecast} /></td>
      <td><${Flags} project=${project} /></td>
    </tr>`;
}

/** A function from a time to its place, in percent, on the axis that all lines share. */
function timeAxis(projects, now) {
  const open = projects.filter((project) => project.finish);
  const ends = open.flatMap((project) => [project.finish, project.deadline, project.forecast?.finish_p90]).filter(Boolean);
  const first = now ? wallClock(now) : 0;
  const length = Math.max(...ends.map(wallClock)) - first || 1;
  return (time) => Math.max((100 * (wallClock(time) - first)) / length, 0);
}

function Band({ project, place }) {
  const { finish_p10, finish_p90 } = project.forecast ?? {};
  const between = (from, to) => ({ left: `${place(from)}%`, width: `${place(to) - place(from)}%` });
  return html`
    <div class="forecast">
      <span class="axis">
        ${finish_p90 && html`<i class="band" style=${between(finish_p10, finish_p90)}></i>`}
        <i class="work" style=${between(project.start, project.finish)}></i>
        ${project.deadline && html`<i class="deadline" style=${{ left: `${place(project.deadline)}%` }}></i>`}
      </span>
      <span class="range">${finish_p10 && `${lastDay(finish_p10)} – ${finish_p90 ? lastDay(finish_p90) : "never"}`}</span>
    </div>`;
}

/** A project is in trouble when it uses its buffer faster than it gets through its chain. */
function Buffer({ forecast }) {
  const used = forecast?.buffer_used ?? null;
  if (used === null) return "–";
  const chainDone = forecast.chain_done ?? 0;
  const tone = used >= 1 ? "bad" : used > chainDone ? "warn" : "good";
  return html`<span class="pill ${tone}">${percent(Math.max(used, 0))}</span> <small>${percent(chainDone)} of chain done</small>`;
}

function Flags({ project }) {
  const flags = [
    project.late && ["bad", `${project.late} late`],
    project.problems && ["bad", counted(project.problems, "problem")],
    isAtRisk(project) && ["warn", "At risk"],
    project.late_jobs && ["warn", counted(project.late_jobs, "late job")],
    project.clashes && ["warn", counted(project.clashes, "clashing appointment")],
    isDone(project) && ["good", "Done"],
    !project.finish && !project.problems && !isDone(project) && ["", "Not scheduled yet"],
  ];
  return html`<span class="flags">${flags.filter(Boolean).map(([tone, text]) => html`<span class="pill ${tone}">${text}</span>`)}</span>`;
}

function Attention({ state }) {
  const { data } = useData("attention", {}, state.version);
  if (!data || data.findings?.length === 0) return null;
  if (!data.findings) return html`<p class="legend"><span>In a plan this large, <code>ppneo query attention</code> lists the details.</span></p>`;
  return html`
    <h2>Needs attention</h2>
    <ul class="card findings">
      ${data.findings.map((finding) => html`
        <li>
          <span class="pill ${finding.kind === "problem" ? "bad" : "warn"}">${KINDS[finding.kind] ?? finding.kind}</span>
          ${finding.kind === "overbooked"
            ? html`<a href=${addressOf("week", { person: finding.id })}>${finding.name ?? finding.id}</a>`
            : (finding.name ?? finding.id) && html`<${JobLink} job=${finding} />`}
          <span>${finding.detail}</span>
        </li>`)}
      ${data.has_more && html`<li><span>There is more; <code>ppneo query attention</code> and <code>problems</code> list it all.</span></li>`}
    </ul>`;
}
