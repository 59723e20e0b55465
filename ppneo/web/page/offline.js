// Starts the chart in the file that `ppneo gantt` writes, from the data inside that file.
import { html, render, useState } from "./vendor/preact.js";
import { Chart } from "./chart/chart.js";
import { moment, setThisYear } from "./format.js";

const data = JSON.parse(document.getElementById("schedule").textContent);
const whyByJob = new Map(data.why);

function OfflineChart() {
  const [chosen, choose] = useState(null);
  return html`
    <header class="top">
      <h1 class="brand">Schedule</h1>
      <p class="status">As of ${moment(data.now, { year: true })}, ${data.zone}</p>
    </header>
    <main class="full"><${Chart} data=${data} chosen=${chosen} onChoose=${choose} why=${whyByJob.get(chosen)} /></main>`;
}

setThisYear(data.now);
render(html`<${OfflineChart} />`, document.getElementById("app"));
