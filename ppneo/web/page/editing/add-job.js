// The form for a new activity or deliverable.
import { html, useState } from "../vendor/preact.js";
import { LABELS } from "./conflict.js";
import { EditDialog, Field } from "./dialog.js";
import { Picker, TeamPicker, teamText } from "./picker.js";

const idFrom = (name) => name.toLowerCase().match(/[\p{L}\p{N}]+/gu)?.join("-") ?? "";

export function AddJob({ kind = "activity", inside, onClose }) {
  const [form, setForm] = useState({ kind, inside, name: "", id: "", work_hours: "8", deadline: "", roles: [] });
  const set = (name) => (value) => setForm({ ...form, [name]: value });
  const id = form.id || idFrom(form.name);
  const isActivity = form.kind === "activity";

  const common = { id, name: form.name, deadline: form.deadline || null };
  const team = form.roles.length ? { roles: teamText(form.roles) } : {};
  const edit = isActivity
    ? ["add_activity", { ...common, deliverable: form.inside?.id ?? null, work_hours: form.work_hours || null, ...team }]
    : ["add_deliverable", { ...common, parent: form.inside?.id ?? null, owner: form.owner?.id ?? null }];
  const title = kind === "activity" ? "Add a job" : "Add a project";
  return html`
    <${EditDialog} title=${title} change=${form.name.trim() && id ? { edits: [edit] } : null} onClose=${onClose}>
      <${Field} label="Name" required value=${form.name} onType=${set("name")} />
      <${Field} label="Id" placeholder=${idFrom(form.name)} value=${form.id} onType=${set("id")} />
      <label>Kind
        <select value=${form.kind} onChange=${(event) => set("kind")(event.target.value)}>
          <option value="activity">Activity: work to do</option>
          <option value="deliverable">Deliverable: holds other jobs</option>
        </select>
      </label>
      <${Picker} kind="deliverable" label="Inside" none="Nothing: a project" chosen=${form.inside} onChoose=${set("inside")} />
      <${Field} label=${LABELS.deadline} type="date" value=${form.deadline} onType=${set("deadline")} />
      ${isActivity
        ? html`
          <${Field} label=${LABELS.work_hours} type="number" min="0" step="any" value=${form.work_hours} onType=${set("work_hours")} />
          <${TeamPicker} label="People, if not the deliverable's owner" chosen=${form.roles} onChoose=${set("roles")} />`
        : html`<${Picker} kind="role" label="Owner" none="Nobody" chosen=${form.owner} onChoose=${set("owner")} />`}
    <//>`;
}
