// The frame around every view: the links to the others, the state of Neo4j and the service, and the open form.
import { html, render, useEffect, useState } from "./vendor/preact.js";
import { addressOf, useAddress } from "./address.js";
import { counted, moment, setThisYear } from "./format.js";
import { usePulse } from "./server.js";
import { Changes } from "./views/changes.js";
import { ChartView } from "./views/chart.js";
import { Projects } from "./views/projects.js";
import { Week } from "./views/week.js";
import { Workload } from "./views/workload.js";

const VIEWS = [
  { path: "projects", title: "Projects", View: Projects },
  { path: "chart", title: "Chart", View: ChartView, fillsTheWindow: true },
  { path: "week", title: "My week", View: Week },
  { path: "workload", title: "Workload", View: Workload },
  { path: "changes", title: "Changes", View: Changes },
];

function App() {
  const { path, query } = useAddress();
  const { state, trouble } = usePulse();
  const [form, setForm] = useState(null);
  const view = VIEWS.find((each) => each.path === path) ?? VIEWS[0];
  useEffect(() => void (document.title = `${view.title} · ppneo`), [view]);
  setThisYear(state?.now);

  // A view gets no `edit` if nothing may be changed, and then shows no buttons for it.
  const edit = state?.read_only ? null : (Form, given = {}) => setForm({ Form, given });
  return html`
    <header class="top">
      <span class="brand">ppneo</span>
      <nav aria-label="Views">
        ${VIEWS.map((each) => html`
          <a href=${addressOf(each.path)} aria-current=${each === view ? "page" : null}>${each.title}</a>`)}
      </nav>
      ${state && html`<${Status} state=${state} trouble=${trouble} />`}
    </header>
    <main class=${view.fillsTheWindow ? "full" : "sheet"}>
      <div role="alert"><${Warning} state=${state} trouble=${trouble} /></div>
      ${state && html`<${view.View} key=${view.path} query=${query} state=${state} edit=${edit} />`}
    </main>
    ${form && html`<${form.Form} ...${form.given} onClose=${() => setForm(null)} />`}`;
}

function Status({ state, trouble }) {
  const isLive = state.has_service && !trouble;
  return html`
    <p class="status">
      <span class=${isLive ? "light on" : "light"}></span>${isLive ? "Live" : "Not live"}
      <span class="wide">${state.now && ` · as of ${moment(state.now, { year: true })}`}</span>
      ${state.read_only && " · read-only"}
    </p>`;
}

function Warning({ state, trouble }) {
  if (trouble) return html`<p class="banner bad">${trouble}</p>`;
  if (!state || state.has_service) return null;
  const waiting = state.edits_waiting ? `, with ${counted(state.edits_waiting, "edit")} waiting` : "";
  return html`
    <p class="banner">No service is running${waiting}. Dates will not move until <code>ppneo serve</code> starts.</p>`;
}

// The token is a cookie by now, and should be in no bookmark.
history.replaceState(null, "", location.pathname + location.hash);
render(html`<${App} />`, document.getElementById("app"));
