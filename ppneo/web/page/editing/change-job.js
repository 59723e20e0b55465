// The form for a job's work, deadline, priority and people. It sends only what was changed in it.
import { html, useState } from "../vendor/preact.js";
import { useData } from "../server.js";
import { LABELS } from "./conflict.js";
import { EditDialog, Field } from "./dialog.js";
import { Picker, TeamPicker, teamText } from "./picker.js";

export function ChangeJob({ id, onClose }) {
  // It is read once and not kept live, because a conflict is a difference from what the form has shown.
  const { data, error } = useData("job", { id });
  if (error) return html`<${EditDialog} title="Edit" onClose=${onClose}><p class="refusal">${error}</p><//>`;
  return data && html`<${Form} job=${data} onClose=${onClose} />`;
}

const asTyped = (value) => String(value ?? "");
const idsOf = (roles) => JSON.stringify(roles.map((role) => role.id).sort());

function changeOf(job, typed, roles) {
  const changed = Object.entries(typed).filter(([name, text]) => text !== asTyped(job[name]));
  const mine = Object.fromEntries(changed.map(([name, text]) => [name, text || null]));
  const edits = changed.length ? [["change_job", { id: job.id, ...mine }]] : [];
  if (idsOf(roles) !== idsOf(job.roles)) {
    mine.roles = roles;
    edits.push(job.is_activity ? ["assign_team", { id: job.id, roles: teamText(roles) }] : ["assign_job", { id: job.id, role: roles[0]?.id ?? null }]);
  }
  const seen = Object.fromEntries(Object.keys(mine).map((name) => [name, job[name]]));
  return edits.length ? { edits, seen, mine } : null;
}

function Form({ job, onClose }) {
  const [typed, setTyped] = useState({});
  const [roles, setRoles] = useState(job.roles);
  const field = (name, attributes) => html`
    <${Field} label=${LABELS[name]} value=${typed[name] ?? asTyped(job[name])}
      onType=${(text) => setTyped({ ...typed, [name]: text })} ...${attributes} />`;
  const amount = { type: "number", min: 0, step: "any" };
  // A date field would drop the hour of a deadline that has one.
  const isPlainDate = /^(\d{4}-\d\d-\d\d)?$/.test(asTyped(job.deadline));
  return html`
    <${EditDialog} title=${`Edit ${job.name}`} change=${changeOf(job, typed, roles)} onClose=${onClose}>
      ${field("name")}
      ${job.is_activity && field(job.duration_hours === null ? "work_hours" : "duration_hours", amount)}
      ${job.is_activity && !job.done && field("remaining_hours", amount)}
      ${field("deadline", { type: isPlainDate ? "date" : "text" })}
      ${field("priority", { type: "number", step: "any", placeholder: "The higher goes first" })}
      ${job.is_activity
        ? html`<${TeamPicker} label=${LABELS.roles} chosen=${roles} onChoose=${setRoles} />`
        : html`<${Picker} kind="role" label="Owner" none="Nobody" chosen=${roles[0]} onChoose=${(role) => setRoles(role ? [role] : [])} />`}
    <//>`;
}
