// The chart on the page: its data and `why` come from the server, and it can be edited.
import { html, useEffect, useRef } from "../vendor/preact.js";
import { go, goInPlace } from "../address.js";
import { Chart } from "../chart/chart.js";
import { AddJob } from "../editing/add-job.js";
import { ChangeJob } from "../editing/change-job.js";
import { LinkJobs, UnlinkJobs } from "../editing/link-jobs.js";
import { Picker } from "../editing/picker.js";
import { BaselineChoice, Pending } from "../parts.js";
import { useData } from "../server.js";
import { useChartData } from "./chart-data.js";

export function ChartView({ query, state, edit }) {
  const { project, baseline, job } = query;
  const timeline = useRef();
  const idsInSight = () => [job, ...(timeline.current?.idsInSight ?? [])].filter(Boolean);
  const { data, error, isRefused, version } = useChartData({ project, baseline }, state.forecast_version, idsInSight);
  // The reasons are read after the bars, so as not to hold those up.
  const explained = useData(job && data ? "why" : null, { id: job }, version);
  // A link to a job must also work in a plan that is too large for one chart.
  useEffect(() => void (isRefused && job && !project && goInPlace("chart", { ...query, project: job })), [isRefused]);
  const scope = html`
    <h1 class="unseen">Chart</h1>
    <${Picker} kind="deliverable" label="Show" none="All projects" inline version=${state.version}
      chosen=${project && { id: project, name: data?.jobs.find((each) => each.id === project)?.name }}
      onChoose=${(chosen) => go("chart", { project: chosen?.id, baseline })} />`;
  if (!data) return html`<div class="toolbar">${scope}</div><${Pending} error=${error} />`;
  if (!data.now) {
    const sentence = data.jobs.length ? "Nothing is scheduled yet." : "There are no jobs to draw.";
    return html`<div class="toolbar">${scope}</div><p class="empty">${sentence}</p>`;
  }

  const chosen = data.jobs.find((each) => each.id === job);
  const insideId = chosen ? (chosen.is_activity ? chosen.whole : chosen.id) : project;
  const whole = data.jobs.find((each) => each.id === insideId && !each.is_activity);
  const inside = whole && { id: whole.id, name: whole.name };
  const after = html`
    ${data.baseline && html`
      <${BaselineChoice} names=${data.baselines} chosen=${data.baseline} onChoose=${(name) => go("chart", { ...query, baseline: name })} />`}
    ${edit && html`<button class="primary last" onClick=${() => edit(AddJob, { inside })}>Add a job</button>`}`;
  const editing = edit && {
    change: (changed) => edit(ChangeJob, { id: changed.id }),
    link: (waiting, awaited, type) => edit(LinkJobs, { waiting, awaited, type }),
    unlink: (waiting, awaited) => edit(UnlinkJobs, { waiting, awaited }),
  };
  return html`
    <${Chart} key=${project} data=${data} chosen=${job} onChoose=${(id) => goInPlace("chart", { ...query, job: id })}
      why=${explained.data ? explained.data.why : { verdict: [explained.error ?? "Working that out…"], waits: [], contacts: [] }}
      editing=${editing} timelineRef=${timeline} toolsBefore=${scope} toolsAfter=${after} />`;
}
