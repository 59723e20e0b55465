// Small pieces that several views share.
import { html } from "./vendor/preact.js";
import { addressOf } from "./address.js";
import { percent } from "./format.js";

/** What stands in for a view that has no data: its error, or a word that it is coming. */
export const Pending = ({ error }) =>
  error ? html`<p class="empty" role="alert">${error}</p>` : html`<p class="empty waiting">Loading…</p>`;

export const Progress = ({ share }) => html`
  <span class="progress">
    <span class="track"><span style=${{ width: percent(share) }}></span></span>${percent(share)}
  </span>`;

export const JobLink = ({ job, project }) =>
  html`<a href=${addressOf("chart", { project, job: job.id })}>${job.name ?? job.id}</a>`;

/** A table that may be wider than a phone. It takes the focus, so that keys can scroll it. */
export const Scrolling = ({ label, children }) =>
  html`<div class="card scrolling" role="region" aria-label=${label} tabindex="0">${children}</div>`;

export function Pager({ path, page, hasMore }) {
  const number = Number(page ?? 1);
  if (number === 1 && !hasMore) return null;
  return html`
    <nav class="pager" aria-label="Pages">
      ${number > 1 && html`<a href=${addressOf(path, { page: number - 1 })}>Previous</a>`}
      <span>Page ${number}</span>
      ${hasMore && html`<a href=${addressOf(path, { page: number + 1 })}>Next</a>`}
    </nav>`;
}

export const BaselineChoice = ({ names, chosen, onChoose }) => html`
  <label class="inline">Baseline
    <select onChange=${(event) => onChoose(event.target.value)}>
      ${names.map((name) => html`<option value=${name} selected=${name === chosen}>${name}</option>`)}
    </select>
  </label>`;
