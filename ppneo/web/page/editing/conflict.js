// Two people have changed one value. Theirs is saved and ours is still in the form, so the choice loses neither.
import { html } from "../vendor/preact.js";

export const LABELS = {
  name: "Name",
  work_hours: "Work, in hours",
  duration_hours: "Duration, in hours",
  remaining_hours: "Hours left",
  deadline: "Deadline",
  priority: "Priority",
  roles: "People",
  lag_hours: "Lag, in hours",
};

function asText(value) {
  const text = Array.isArray(value) ? value.map((role) => role.name).join(", ") : String(value ?? "");
  return text || "nothing";
}

export const Conflict = ({ refusal, mine, onKeepTheirs, onSaveMine }) => html`
  <div class="conflict" role="alert">
    <p><b>${refusal.message}</b></p>
    ${Object.entries(refusal.theirs).map(([name, value]) => html`
      <p>${LABELS[name]}: theirs is <b>${asText(value)}</b>, yours is <b>${asText(mine[name])}</b>.</p>`)}
    <div class="buttons">
      <button type="button" onClick=${onKeepTheirs}>Keep theirs</button>
      <button type="button" onClick=${onSaveMine}>Save mine instead</button>
    </div>
  </div>`;
