// The forms that let one job wait for another, and that end it.
import { html, useState } from "../vendor/preact.js";
import { EditDialog, Field } from "./dialog.js";
import { Picker } from "./picker.js";

const TYPES = {
  FS: "Starts after that finishes",
  SS: "Starts after that starts",
  FF: "Finishes after that finishes",
  SF: "Finishes after that starts",
};

export function LinkJobs({ waiting, awaited, type = "FS", onClose }) {
  const [form, setForm] = useState({ awaited: awaited && { id: awaited.id, name: awaited.name }, type, lag: "" });
  const set = (name) => (value) => setForm({ ...form, [name]: value });
  const values = { id: waiting.id, on: form.awaited?.id, type: form.type, lag_hours: form.lag || null };
  return html`
    <${EditDialog} title=${`Link ${waiting.name}`} change=${form.awaited && { edits: [["add_dependency", values]] }} onClose=${onClose}>
      <${Picker} kind="job" label="Waits for" none="Choose…" chosen=${form.awaited} onChoose=${set("awaited")} />
      <label>How
        <select value=${form.type} onChange=${(event) => set("type")(event.target.value)}>
          ${Object.entries(TYPES).map(([value, text]) => html`<option value=${value}>${text}</option>`)}
        </select>
      </label>
      <${Field} label="Lag, in hours" type="number" step="any" value=${form.lag} onType=${set("lag")} />
    <//>`;
}

export const UnlinkJobs = ({ waiting, awaited, onClose }) => html`
  <${EditDialog} title=${`${waiting.name} no longer waits for ${awaited.name}`} onClose=${onClose}
    change=${{ edits: [["remove_dependency", { id: waiting.id, on: awaited.id }]] }} />`;
