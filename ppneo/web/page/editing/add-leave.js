// The form for a person's days off. The server says which edits those take, as that depends on their calendar.
import { html, useState } from "../vendor/preact.js";
import { useData } from "../server.js";
import { EditDialog, Field } from "./dialog.js";
import { Picker } from "./picker.js";

export function AddLeave({ person, onClose }) {
  const [form, setForm] = useState({ person, first: "", last: "" });
  const set = (name) => (value) => setForm({ ...form, [name]: value });
  const days = form.last && form.last !== form.first ? `${form.first}..${form.last}` : form.first;
  const { data, error } = useData(form.person && form.first ? "leave" : null, { person: form.person?.id, days });
  return html`
    <${EditDialog} title="Add leave" change=${data && { edits: data.edits }} onClose=${onClose}>
      <${Picker} kind="person" label="Person" none="Choose…" chosen=${form.person} onChoose=${set("person")} />
      <${Field} label="First day" type="date" required value=${form.first} onType=${set("first")} />
      <${Field} label="Last day" type="date" min=${form.first} value=${form.last} onType=${set("last")} />
      ${error && html`<p class="refusal" role="alert">${error}</p>`}
      ${data?.note && html`<p class="muted">${data.note}</p>`}
    <//>`;
}
