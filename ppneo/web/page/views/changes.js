// Changes: what has moved since a baseline and why, and who edited what on this page.
import { html } from "../vendor/preact.js";
import { go } from "../address.js";
import { moment } from "../format.js";
import { MoveTable } from "../moves.js";
import { BaselineChoice, Pending, Scrolling } from "../parts.js";
import { useData } from "../server.js";

export function Changes({ query, state }) {
  const { data, error } = useData("changes", { baseline: query.baseline }, state.version);
  return html`
    <div class="heading">
      <div><h1>Changes</h1><p class="muted">What has moved since the baseline, and why</p></div>
      ${data?.diff && html`
        <${BaselineChoice} names=${data.baselines} chosen=${data.diff.baseline} onChoose=${(baseline) => go("changes", { baseline })} />`}
    </div>
    ${data ? html`<${Diff} diff=${data.diff} /><${Edits} edits=${data.edits} />` : html`<${Pending} error=${error} />`}`;
}

function Diff({ diff }) {
  if (!diff) {
    return html`<p class="empty">There is no baseline to compare with. <code>ppneo baseline save NAME</code> keeps today's schedule as one.</p>`;
  }
  const lists = [["Added", diff.added], ["Finished", diff.finished], ["Removed", diff.removed]].filter(([, list]) => list.count);
  return html`
    ${diff.projects.count
      ? html`<${Scrolling} label="Projects that moved"><${MoveTable} noun="Project" moves=${diff.projects} isLinked /><//>`
      : html`<p class="empty">No project's finish has moved.</p>`}
    ${lists.length > 0 && html`
      <ul class="card findings">
        ${lists.map(([title, { jobs, count }]) => html`
          <li>
            <span class="pill">${title}</span>
            <span>${jobs.map((job) => job.name).join(", ")}${count > jobs.length && `, and ${count - jobs.length} more`}</span>
          </li>`)}
      </ul>`}
    ${diff.moved.count > 0 && html`
      <h2>Jobs that moved</h2>
      <${Scrolling} label="Jobs that moved"><${MoveTable} noun="Job" moves=${diff.moved} isLinked /><//>`}`;
}

function Edits({ edits }) {
  if (!edits.length) return null;
  return html`
    <h2>Last edits on this page</h2>
    <${Scrolling} label="Last edits">
      <table class="edits">
        <thead><tr><th>When</th><th>Who</th><th>Edit</th></tr></thead>
        <tbody>
          ${edits.map((change) => html`
            <tr>
              <td class="date">${moment(change.at)}</td>
              <td>${change.author}</td>
              <td>${change.edits.map((words) => html`<div><code>${words}</code></div>`)}</td>
            </tr>`)}
        </tbody>
      </table>
    <//>`;
}
