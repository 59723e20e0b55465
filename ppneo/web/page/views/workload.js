// Workload: people by weeks, with the hours that are booked against those that they have.
import { html } from "../vendor/preact.js";
import { addressOf } from "../address.js";
import { AddLeave } from "../editing/add-leave.js";
import { day, percent } from "../format.js";
import { Pager, Pending, Scrolling } from "../parts.js";
import { useData } from "../server.js";

// The query `attention` allows the same for rounding.
const TOLERATED_HOURS = 0.05;
const FULL_SHARE = 0.95;

export function Workload({ query, state, edit }) {
  const { data, error } = useData("workload", { page: query.page }, state.version);
  return html`
    <div class="heading">
      <div><h1>Workload</h1><p class="muted">Hours booked, of those available, in the week that starts on each Monday</p></div>
      ${edit && html`<button onClick=${() => edit(AddLeave)}>Add leave</button>`}
    </div>
    ${data ? html`<${Grid} people=${data.people} />` : html`<${Pending} error=${error} />`}
    ${data && html`<${Pager} path="workload" page=${query.page} hasMore=${data.has_more} />`}`;
}

function Grid({ people }) {
  if (!people.length) return html`<p class="empty">Nobody here holds a role that has been scheduled.</p>`;
  const mondays = [...new Set(people.flatMap((person) => person.weeks.map((each) => each.week)))].sort();
  return html`
    <${Scrolling} label="Workload">
      <table class="workload">
        <thead><tr><th>Person</th>${mondays.map((monday) => html`<th>${day(monday)}</th>`)}</tr></thead>
        <tbody>
          ${people.map((person) => html`
            <tr>
              <th scope="row"><a href=${addressOf("week", { person: person.id })}>${person.name ?? "(no name)"}</a></th>
              ${mondays.map((monday) => html`<${Load} week=${person.weeks.find((each) => each.week === monday)} />`)}
            </tr>`)}
        </tbody>
      </table>
    <//>
    <p class="legend">
      <span><i class="key room"></i>Has room</span><span><i class="key full"></i>Full</span><span><i class="key over"></i>Overbooked</span>
    </p>`;
}

/** A person has no row for the weeks after their last work. */
function Load({ week }) {
  if (!week) return html`<td><span class="load none">free</span></td>`;
  const { booked, available } = week;
  if (!available && !booked) return html`<td><span class="load off">off</span></td>`;
  const tone = booked > available + TOLERATED_HOURS ? "over" : booked >= FULL_SHARE * available ? "full" : "room";
  const short = (number) => Math.round(number * 10) / 10;
  return html`
    <td>
      <span class="load ${tone}" style=${{ "--share": percent(Math.min(booked / available, 1)) }}>
        <b>${short(booked)}</b> / ${short(available)}${tone === "over" && " !"}
      </span>
    </td>`;
}
