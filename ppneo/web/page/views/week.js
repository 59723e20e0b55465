// My week: one person's work in order, to log as it gets done.
import { html, useEffect, useState } from "../vendor/preact.js";
import { go, goInPlace } from "../address.js";
import { AddLeave } from "../editing/add-leave.js";
import { Picker } from "../editing/picker.js";
import { counted, day, hours } from "../format.js";
import { Pending } from "../parts.js";
import { post, useData } from "../server.js";
import { WorkCard } from "./work-card.js";

const LAST_PERSON = "ppneo person";

export function Week({ query, state, edit }) {
  const { data, error } = useData(query.person ? "week" : null, { person: query.person }, state.version);
  const [notice, setNotice] = useState(null);
  useOwnWeek(query.person, state);
  const choose = (person) => {
    if (person) localStorage.setItem(LAST_PERSON, person.id);
    go("week", { person: person?.id });
  };
  return html`
    <div class="week">
      <div class="heading">
        <div><h1>My week</h1><p class="muted">${data && summary(data.jobs)}</p></div>
        <div class="tools">
          <${Picker} kind="person" label="Person" none=${!data && "Choose…"} inline chosen=${data} onChoose=${choose} version=${state.version} />
          ${edit && data && html`<button onClick=${() => edit(AddLeave, { person: data })}>Add leave</button>`}
        </div>
      </div>
      ${!query.person && html`<p class="empty">Choose whose week this is. This browser remembers it.</p>`}
      ${query.person && !data && html`<${Pending} error=${error} />`}
      ${data?.jobs.length === 0 && html`<p class="empty">${data.name} has no work scheduled.</p>`}
      ${data && html`<${Days} jobs=${data.jobs} now=${state.now} canEdit=${Boolean(edit)} onSaved=${setNotice} />`}
      <div class="notice" role="status">${notice && html`<${Notice} notice=${notice} onChange=${setNotice} />`}</div>
    </div>`;
}

/** With nobody in the address, go to the person whose link this is, or else to the last one that was chosen. */
function useOwnWeek(person, { link_holder, version }) {
  const { data } = useData(!person && link_holder ? "search" : null, { kind: "person", text: link_holder }, version);
  useEffect(() => {
    if (person || (link_holder && !data)) return;
    const isHolder = (name) => name.toLowerCase() === link_holder.toLowerCase();
    const id = data?.found.find((each) => isHolder(each.id) || isHolder(each.name))?.id ?? localStorage.getItem(LAST_PERSON);
    if (id) goInPlace("week", { person: id });
  }, [person, data]);
}

function summary(jobs) {
  const left = jobs.reduce((sum, job) => sum + (job.remaining_hours ?? 0), 0);
  return jobs.length ? `${counted(jobs.length, "job")}, with ${hours(left)} left` : "";
}

/** One flat list, so that a card keeps what is typed in it when its job moves to another day. */
function Days({ jobs, now, canEdit, onSaved }) {
  const dayOf = (job) => job && day(job.stretches[0].start, { weekday: true });
  const today = now && day(now, { weekday: true });
  return jobs.flatMap((job, place) => [
    dayOf(job) !== dayOf(jobs[place - 1]) &&
      html`<h2 key=${`day ${dayOf(job)}`}>${dayOf(job) === today && "Today, "}${dayOf(job)}</h2>`,
    html`<${WorkCard} key=${`job ${job.id}`} job=${job} canEdit=${canEdit} onSaved=${onSaved} />`,
  ]).filter(Boolean);
}

function Notice({ notice, onChange }) {
  const undo = () =>
    post("save", { edits: notice.undo, seen: {} }).then(
      () => onChange({ text: "It is open again." }),
      (error) => onChange({ ...notice, text: error.message }),
    );
  return html`
    <p>
      <span>${notice.text}</span>
      ${notice.undo && html`<button onClick=${undo}>Undo</button>`}
      <button class="plain" aria-label="Dismiss" onClick=${() => onChange(null)}>×</button>
    </p>`;
}
