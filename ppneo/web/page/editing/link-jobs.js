// The forms that let one job wait for another, and that end it.
import { html, useState } from "../vendor/preact.js";
import { LABELS } from "./conflict.js";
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
  // Linking two jobs again replaces the lag of their link.
  const shown = waiting.links?.find((link) => link.on === values.on && link.type === values.type);
  const change = { edits: [["add_dependency", values]], seen: { lag_hours: shown?.lag_hours ?? null }, mine: values };
  return html`
    <${EditDialog} title=${`Link ${waiting.name}`} change=${form.awaited && change} onClose=${onClose}>
      <${Picker} kind="job" label="Waits for" none="Choose…" chosen=${form.awaited} onChoose=${set("awaited")} />
      <label>How
        <select value=${form.type} onChange=${(event) => set("type")(event.target.value)}>
          ${Object.entries(TYPES).map(([value, text]) => html`<option value=${value}>${text}</option>`)}
        </select>
      </label>
      <${Field} label=${LABELS.lag_hours} type="number" step="any" value=${form.lag} onType=${set("lag")} />
    <//>`;
}

export const UnlinkJobs = ({ waiting, awaited, onClose }) => html`
  <${EditDialog} title=${`${waiting.name} no longer waits for ${awaited.name}`} onClose=${onClose}
    change=${{ edits: [["remove_dependency", { id: waiting.id, on: awaited.id }]] }} />`;
