// Choosing jobs, roles or people. A plan may have too many to list, and then a box appears to search them.
import { html, useRef, useState } from "../vendor/preact.js";
import { useData } from "../server.js";

/** The `choices` of a kind, with those that are chosen always among them, and a `searchBox` if one is needed. */
function useChoices(kind, label, chosen, version) {
  const [text, setText] = useState("");
  const { data } = useData("search", { kind, text }, version);
  const lastRead = useRef({ found: [] });
  const { found, has_more } = (lastRead.current = data ?? lastRead.current);
  const missing = chosen.filter((each) => !found.some(({ id }) => id === each.id));
  const searchBox = (has_more || text || !data && found.length > 0) && html`
    <input type="search" placeholder="Narrow the list" aria-label=${`Narrow the list: ${label}`} value=${text}
      onInput=${(event) => setText(event.target.value)} />`;
  return { choices: [...missing, ...found], searchBox };
}

/** A role goes by the people who hold it, and a name that occurs twice gets its id. */
function titleOf(choice, choices) {
  const name = choice.name ?? choice.id;
  const people = (choice.people ?? []).join(", ");
  if (people && people !== name) return `${people} (${name})`;
  return choices.some((other) => other !== choice && other.name === name) ? `${name} (${choice.id})` : name;
}

/** One of a kind. `none` is the text for choosing nothing, if that is allowed. */
export function Picker({ kind, label, none, chosen, onChoose, inline, version }) {
  const { choices, searchBox } = useChoices(kind, label, chosen ? [chosen] : [], version);
  const id = useRef(`picker-${Math.random()}`).current;
  return html`
    <div class=${inline ? "picker inline" : "picker"}>
      <label for=${id}>${label}</label>
      <select id=${id} value=${chosen?.id ?? ""} onChange=${(event) => onChoose(choices.find((each) => each.id === event.target.value))}>
        ${none && html`<option value="">${none}</option>`}
        ${choices.map((choice) => html`<option key=${choice.id} value=${choice.id}>${titleOf(choice, choices)}</option>`)}
      </select>
      ${searchBox}
    </div>`;
}

/** The roles that do an activity together. */
export function TeamPicker({ label, chosen, onChoose }) {
  const { choices, searchBox } = useChoices("role", label, chosen);
  const without = (role) => chosen.filter(({ id }) => id !== role.id);
  return html`
    <fieldset class="team">
      <legend>${label}</legend>
      ${searchBox}
      <div>
        ${choices.map((role) => html`
          <label key=${role.id} class="inline">
            <input type="checkbox" checked=${chosen.some(({ id }) => id === role.id)}
              onChange=${(event) => onChoose(event.target.checked ? [...chosen, role] : without(role))} />
            ${titleOf(role, choices)}
          </label>`)}
      </div>
    </fieldset>`;
}

/** The `roles` of the edit `assign_team`. A role that stays keeps its units. */
export const teamText = (roles) => JSON.stringify(roles.map(({ id, units }) => (units ? { id, units } : { id })));
