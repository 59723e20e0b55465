// The answer of `diff` or `whatif`: what moves, by how much, and why.
import { html } from "./vendor/preact.js";
import { counted, ending, shift } from "./format.js";
import { JobLink } from "./parts.js";

/** `moves` has the largest `jobs`, and the `count` of all. */
export function MoveTable({ noun, moves, most = Infinity, isLinked = false }) {
  const jobs = moves.jobs.slice(0, most);
  return html`
    <table class="moves">
      <thead><tr><th>${noun}</th><th>Finish was</th><th>Finish</th><th>By</th><th>Because</th></tr></thead>
      <tbody>
        ${jobs.map((job) => html`
          <tr>
            <th scope="row">${isLinked ? html`<${JobLink} job=${job} />` : job.name}</th>
            <td class="date muted">${job.was_finish ? ending(job.was_finish) : "–"}</td>
            <td class="date">${job.finish ? ending(job.finish) : "–"}</td>
            <td><${Shift} job=${job} /></td>
            <td>${job.because}</td>
          </tr>`)}
      </tbody>
    </table>
    ${moves.count > jobs.length && html`<p class="more">and ${counted(moves.count - jobs.length, "smaller move")}</p>`}`;
}

function Shift({ job }) {
  if (!job.finish || !job.was_finish) return null;
  const later = Date.parse(job.finish) - Date.parse(job.was_finish);
  const tone = later > 0 ? "bad" : later < 0 ? "good" : "";
  return html`<span class="pill ${tone}">${shift(job.was_finish, job.finish)}</span>`;
}
