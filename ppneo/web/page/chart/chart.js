// The chart with its controls and the chosen job's details. It asks the server nothing, so it works in a file too.
import { html, useLayoutEffect, useMemo, useRef, useState } from "../vendor/preact.js";
import { wallClock } from "../format.js";
import { chainOf } from "./chain.js";
import { ClosedTimes } from "./closed.js";
import { Details } from "./details.js";
import { ZOOM_STEP, pressKey } from "./keys.js";
import { byPeople, narrowed, outlineOf } from "./outline.js";
import { Timeline } from "./timeline.js";

const LEGEND = {
  work: "Work",
  critical: "Critical for its project",
  lit: "Chosen chain",
  done: "Done",
  pause: "Paused",
  baseline: "Baseline",
  band: "Forecast, p10 to p90",
  deadline: "Deadline",
  closed: "Closed",
};

const matches = (row, text) => [row.name, row.id, ...(row.people ?? [])].some((each) => each.toLowerCase().includes(text.toLowerCase()));

/**
 * `chosen` is a job's id. `editing` can `change` a job and `link` or `unlink` two, and is missing if nothing may be.
 * `timelineRef`, if given, gets the `Timeline`.
 */
export function Chart({ data, chosen, onChoose, why, editing, timelineRef, toolsBefore, toolsAfter }) {
  const [search, setSearch] = useState("");
  const [grouping, setGrouping] = useState("project");
  const [onlyChain, setOnlyChain] = useState(false);
  const { rows: allRows, byId } = useMemo(() => outlineOf(data), [data]);
  const closed = useMemo(() => new ClosedTimes(data.closed), [data]);
  const job = byId.get(chosen);
  const chain = useMemo(() => (job?.finish ? chainOf(job, byId) : null), [job]);
  const confinedTo = onlyChain ? chain : null;
  const rows = useMemo(() => {
    const wanted = narrowed(allRows, (row) => matches(row, search) && (!confinedTo || confinedTo.ids.has(row.id)));
    return grouping === "people" ? byPeople(wanted.filter((row) => matches(row, search))) : wanted;
  }, [allRows, search, grouping, confinedTo]);

  const [element, searchBox] = [useRef(), useRef()];
  const timeline = useTimeline(element, { chosen, onChoose, editing, searchBox });
  useLayoutEffect(() => {
    if (timelineRef) timelineRef.current = timeline.current;
  }, []);
  useLayoutEffect(() => timeline.current.show({ rows, allRows, closed, now: wallClock(data.now) }), [rows]);
  useLayoutEffect(() => timeline.current.choose(chosen, chain), [rows, chosen, chain]);

  function chooseFirstMatch(event) {
    if (event.key !== "Enter") return;
    element.current.focus();
    if (search) onChoose(rows.find((row) => !row.isHeading && matches(row, search))?.id);
  }
  const foldAll = (isFolded) => timeline.current.fold(rows.map((row) => row.id), isFolded);
  return html`
    <div class="toolbar">
      ${toolsBefore}
      <input ref=${searchBox} type="search" placeholder="Search  /" aria-label="Search" value=${search}
        onInput=${(event) => setSearch(event.target.value)} onKeyDown=${chooseFirstMatch} />
      <select aria-label="Grouping" onChange=${(event) => setGrouping(event.target.value)}>
        <option value="project">By project</option>
        <option value="people">By people</option>
      </select>
      <span class="joined">
        <button onClick=${() => foldAll(true)}>Fold</button>
        <button onClick=${() => foldAll(false)}>Unfold</button>
      </span>
      <span class="joined">
        <button aria-label="Zoom out" onClick=${() => timeline.current.zoom(1 / ZOOM_STEP)}>−</button>
        <button onClick=${() => timeline.current.zoom(0)}>Fit</button>
        <button aria-label="Zoom in" onClick=${() => timeline.current.zoom(ZOOM_STEP)}>+</button>
      </span>
      <label class="inline"><input type="checkbox" onChange=${(event) => setOnlyChain(event.target.checked)} />Only the chain</label>
      ${toolsAfter}
    </div>
    <div class="chart">
      <div class="timeline" ref=${element} tabindex="0" role="group" aria-label="Chart. Arrow keys choose and fold jobs."></div>
      ${job && html`<${Details} job=${job} chain=${chain} byId=${byId} why=${why} editing=${editing} onChoose=${onChoose} />`}
    </div>
    <p class="legend">${Object.entries(LEGEND).map(([kind, text]) => html`<span><i class="key ${kind}"></i>${text}</span>`)}</p>`;
}

/** Makes the timeline once, and passes its clicks and the keys on to the newest `handlers`. */
function useTimeline(element, handlers) {
  const [timeline, newest] = [useRef(), useRef()];
  newest.current = handlers;
  useLayoutEffect(() => {
    const on = {
      choose: (row) => newest.current.onChoose(row.id),
      open: (row) => newest.current.editing?.change(row),
      link: (waiting, awaited, type) => newest.current.editing?.link(waiting, awaited, type),
    };
    timeline.current = new Timeline(element.current, on, { canLink: Boolean(handlers.editing) });
    const listening = new AbortController();
    const options = { signal: listening.signal, capture: true, passive: false };
    const press = (event) => pressKey(event, { ...newest.current, timeline: timeline.current, searchBox: handlers.searchBox.current });
    const turnWheel = (event) => {
      if (!event.ctrlKey) return;
      event.preventDefault();
      event.stopPropagation();
      timeline.current.zoom(ZOOM_STEP ** (-Math.sign(event.deltaY) / 4));
    };
    document.addEventListener("keydown", press, options);
    element.current.addEventListener("wheel", turnWheel, options);
    return () => {
      listening.abort();
      timeline.current.destroy();
    };
  }, []);
  return timeline;
}
