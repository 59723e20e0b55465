// One job in a person's week. Its three buttons save at once, with no preview: they report what has happened.
import { html, useState } from "../vendor/preact.js";
import { Conflict } from "../editing/conflict.js";
import { HOUR, clock, day, hours, moment, rounded, shareDone } from "../format.js";
import { JobLink, Progress } from "../parts.js";
import { post } from "../server.js";

const HOURS_IN_A_DAY = 8;
const MOST_STRETCHES = 3;

export function WorkCard({ job, canEdit, onSaved }) {
  const { id, name, project, stretches, waiting } = job;
  const more = stretches.length - MOST_STRETCHES;
  return html`
    <article class="card work-card" aria-label=${name}>
      <div class="about">
        <h3><${JobLink} job=${job} project=${project.id} /></h3>
        <p class="muted">
          ${project.id !== id && html`<b>${project.name ?? project.id}</b> · `}
          ${stretches.slice(0, MOST_STRETCHES).map(stretchText).join("; ")}${more > 0 && `; and ${more} more`}
        </p>
        ${waiting.length > 0 && html`<p class="muted">Waiting for it: ${waiting.join(", ")}</p>`}
      </div>
      <div class="so-far">
        <${Progress} share=${shareDone(job.hours_done, job.remaining_hours)} />
        <p class="muted">${hours(job.hours_done)} logged, ${hours(job.remaining_hours)} left</p>
      </div>
      ${canEdit && html`<${Reporting} job=${job} onSaved=${onSaved} />`}
    </article>`;
}

function stretchText({ start, stop }) {
  return `${moment(start)} – ${day(start) === day(stop) ? clock(stop) : moment(stop)}`;
}

/** What a day's work on it would be, so that most days need no typing. */
function likelyHours({ stretches: [first], remaining_hours }) {
  const length = (Date.parse(first.stop) - Date.parse(first.start)) / HOUR;
  return rounded(Math.min(length, remaining_hours, HOURS_IN_A_DAY)) || 1;
}

function Reporting({ job, onSaved }) {
  const { id, name } = job;
  const [worked, setWorked] = useState(null);
  // What was typed, with the value that was there when the typing began. The page may get a newer one meanwhile.
  const [left, setLeft] = useState(null);
  const [{ isSaving, refusal }, setOutcome] = useState({});

  async function save(edit, seen, notice, clearField) {
    if (isSaving) return;
    setOutcome({ isSaving: true });
    try {
      await post("save", { edits: [edit], seen });
      setOutcome({});
      clearField?.(null);
      onSaved(notice);
    } catch (error) {
      setOutcome({ refusal: error });
    }
  }
  const workedText = worked ?? String(likelyHours(job));
  const leftText = left?.text ?? String(rounded(job.remaining_hours));
  const seenLeft = left ? left.seen : { remaining_hours: job.remaining_hours };
  const log = () => save(["log_work", { id, hours: workedText }], {}, { text: `Logged ${workedText} h on ${name}.` }, setWorked);
  const setRemaining = (seen) =>
    save(["log_work", { id, remaining_hours: leftText }], seen, { text: `${name} has ${leftText} h left.` }, setLeft);
  const finish = () =>
    save(["finish_activity", { id }], {}, { text: `${name} is done.`, undo: [["change_job", { id, done: "false" }]] });
  const keepTheirs = () => {
    setLeft(null);
    setOutcome({});
  };

  return html`
    <div class="reporting">
      <${HoursForm} label="Hours worked" button="Log" value=${workedText} onType=${setWorked} onSubmit=${log} />
      <${HoursForm} label="Hours left" button="Set" value=${leftText} onType=${(text) => setLeft({ text, seen: seenLeft })}
        onSubmit=${() => setRemaining(seenLeft)} />
      <button class="good" onClick=${finish}>Done</button>
    </div>
    ${refusal?.theirs
      ? html`<${Conflict} refusal=${refusal} mine=${{ remaining_hours: leftText }} onKeepTheirs=${keepTheirs}
          onSaveMine=${() => setRemaining(refusal.theirs)} />`
      : refusal && html`<p class="refusal" role="alert">${refusal.message}</p>`}`;
}

function HoursForm({ label, button, value, onType, onSubmit }) {
  const submit = (event) => {
    event.preventDefault();
    onSubmit();
  };
  return html`
    <form onSubmit=${submit}>
      <label>${label}<input type="number" min="0" step="any" required value=${value} onInput=${(event) => onType(event.target.value)} /></label>
      <button>${button}</button>
    </form>`;
}
