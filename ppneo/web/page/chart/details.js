// The panel beside the chart: the chosen job's facts, and why it finishes when it does.
import { html, useState } from "../vendor/preact.js";
import { ending, hours, lastDay, moment, percent, shift, wallClock } from "../format.js";
import { REASONS } from "./chain.js";
import { ChainGraph } from "./graph.js";

const MOST_STEPS = 60;

export function Details({ job, chain, byId, why, editing, onChoose }) {
  const trouble = job.problem ?? job.clash;
  return html`
    <aside class="details" aria-label="The chosen job" tabindex="0">
      <div class="title">
        <h2 aria-live="polite">${job.name}</h2>
        ${editing && html`
          <button onClick=${() => editing.change(job)}>Edit</button>
          <button onClick=${() => editing.link(job)}>Link</button>`}
        <button class="plain" aria-label="Close the details" onClick=${() => onChoose(null)}>×</button>
      </div>
      ${trouble && html`<p class="refusal">${trouble}</p>`}
      <dl>
        ${factsOf(job).map(([term, text]) => html`<dt>${term}</dt><dd>${text}</dd>`)}
        ${job.links && html`<dt>Depends on</dt><dd><${Links} job=${job} byId=${byId} editing=${editing} onChoose=${onChoose} /></dd>`}
      </dl>
      ${chain && html`<${Explanation} chain=${chain} why=${why} onChoose=${onChoose} />`}
    </aside>`;
}

function factsOf(job) {
  const { forecast, baseline } = job;
  const hasChance = typeof forecast?.on_time_chance === "number";
  // A deliverable has no actual dates of its own. Its bar begins with the first work inside it.
  const began = job.actual_start ?? (job.start && job.from < wallClock(job.start) && job.from);
  const facts = [
    ["People", job.people?.join(", ")],
    ["Began", began && moment(began)],
    ["Ended", job.actual_finish && ending(job.actual_finish)],
    [began ? "Goes on" : "Start", job.start && moment(job.start)],
    ["Fixed start", job.fixed_start && moment(job.fixed_start)],
    ["Finish", job.finish && html`${ending(job.finish)} ${job.late && html`<span class="pill bad">${job.late} late</span>`}`],
    ["Deadline", job.deadline && ending(job.deadline) + (hasChance ? `, ${percent(forecast.on_time_chance)} chance` : "")],
    ["Forecast", forecast?.finish_p90 && `${lastDay(forecast.finish_p10)} to ${lastDay(forecast.finish_p90)}; promise ${lastDay(forecast.finish_p80)}`],
    ["Baseline", baseline && job.finish && `${ending(baseline.finish)} (${shift(baseline.finish, job.finish)})`],
    ["Work", (job.hours_done || job.remaining_hours) && `${hours(job.hours_done)} done, ${hours(job.remaining_hours)} left`],
    ["Slack", job.slack === "0" ? "None" : job.slack],
    ["Priority", job.priority],
  ];
  return facts.filter(([, text]) => text);
}

/** Only a job that is a row of the chart can be chosen. */
const JobName = ({ job, onChoose }) =>
  job.number
    ? html`<button class="link" onClick=${() => onChoose(job.id)}>${job.name}</button>`
    : html`${job.name} <small>outside this chart</small>`;

function Links({ job, byId, editing, onChoose }) {
  return job.links.map(({ on, type, lag }) => {
    const awaited = byId.get(on) ?? { id: on, name: on };
    return html`
      <div>
        <${JobName} job=${awaited} onChoose=${onChoose} />${(type !== "FS" || lag) && ` (${type}${lag})`}
        ${editing && html`<button class="plain" aria-label=${`Unlink ${awaited.name}`} onClick=${() => editing.unlink(job, awaited)}>×</button>`}
      </div>`;
  });
}

function Explanation({ chain, why, onChoose }) {
  const [wanted, setWanted] = useState("Why");
  const steps = chain.steps.slice(-MOST_STEPS);
  const ways = {
    ...(why && { Why: () => html`<${Why} ...${why} />` }),
    Chain: () => html`<${ChainList} steps=${steps} find=${chain.find} onChoose=${onChoose} />`,
    Graph: () => html`<${ChainGraph} steps=${steps} find=${chain.find} onChoose=${onChoose} />`,
  };
  const shown = wanted in ways ? wanted : "Chain";
  const isCut = shown !== "Why" && steps.length < chain.steps.length;
  return html`
    <div class="tabs" role="group" aria-label="Explanation">
      ${Object.keys(ways).map((way) => html`<button key=${way} aria-pressed=${way === shown} onClick=${() => setWanted(way)}>${way}</button>`)}
    </div>
    ${isCut && html`<p class="muted">The last ${steps.length} of ${chain.steps.length.toLocaleString("en")} steps.</p>`}
    ${ways[shown]()}`;
}

const Why = ({ verdict, waits, contacts }) => html`
  <div class="why">
    <p>${verdict.join(" ")}</p>
    ${contacts.map((sentence) => html`<p><b>${sentence}</b></p>`)}
    ${waits.length > 0 && html`<ul>${waits.map((sentence) => html`<li>${sentence}</li>`)}</ul>`}
  </div>`;

const ChainList = ({ steps, find, onChoose }) => html`
  <ol class="steps">
    ${steps.map((step) => html`
      <li>
        <${JobName} job=${step} onChoose=${onChoose} />
        <p class="muted">
          ${[
            step.finish && `Until ${lastDay(step.finish)}`,
            step.reason && `${REASONS[step.reason]} ${find(step.waits_for).name}`,
            step.interrupted_by && `interrupted by ${step.interrupted_by.map((id) => find(id).name).join(", ")}`,
          ].filter(Boolean).join("; ")}
        </p>
      </li>`)}
  </ol>`;
