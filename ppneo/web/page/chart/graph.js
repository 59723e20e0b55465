// The critical chain as a graph, drawn by Cytoscape: its steps run down, with what interrupts them at their side.
import { html, useEffect, useRef } from "../vendor/preact.js";
import { lastDay } from "../format.js";
import { REASONS } from "./chain.js";

const LINE_PIXELS = 68;
const COLUMN_PIXELS = 190;
const MOST_INTERRUPTIONS = 3;
const STYLE = [
  {
    selector: "node",
    style: {
      label: "data(label)", shape: "round-rectangle", width: 150, height: 38, color: "#1c2433",
      "font-size": 11, "font-family": "system-ui, sans-serif", "text-valign": "center", "text-wrap": "wrap", "line-height": 1.25,
      "background-color": "#fff1de", "border-width": 1.5, "border-color": "#e07b00",
    },
  },
  { selector: "node.whole", style: { "background-color": "#e8ecf3", "border-color": "#46526a", "font-weight": "bold" } },
  { selector: "node.outside", style: { "border-style": "dashed", "background-color": "#fff" } },
  {
    selector: "edge",
    style: {
      label: "data(label)", width: 1.5, color: "#566176", "font-size": 10, "text-margin-x": 44, "curve-style": "bezier",
      "line-color": "#7d889c", "target-arrow-color": "#7d889c", "target-arrow-shape": "triangle",
    },
  },
  { selector: "edge.role, edge.interrupts", style: { "line-style": "dashed", "line-color": "#c4302b", "target-arrow-color": "#c4302b", color: "#a3231f" } },
  { selector: "edge.interrupts", style: { "text-margin-x": 0, "text-margin-y": -26 } },
];

const shortened = (name) => (name.length > 24 ? `${name.slice(0, 23)}…` : name);

/** The nodes and edges, and how many lines they take. Each arrow goes from a job to what it waits for. */
function elementsOf(steps, find) {
  const elements = [];
  const addNode = (job, column, line) => {
    const id = `node ${elements.length}`;
    const label = shortened(job.name) + (job.finish ? `\nuntil ${lastDay(job.finish)}` : "");
    const classes = [!job.number && "outside", job.finish && !job.is_activity && "whole"].filter(Boolean);
    elements.push({ data: { id, label, chooses: job.number && job.id }, classes, position: { x: column * COLUMN_PIXELS, y: line * LINE_PIXELS } });
    return id;
  };
  let [lines, previous] = [0, null];
  for (const step of steps) {
    const node = addNode(step, 0, lines);
    if (previous) elements.push({ data: { source: node, target: previous, label: REASONS[step.reason] }, classes: step.reason });
    const others = (step.interrupted_by ?? []).slice(0, MOST_INTERRUPTIONS).map((id, place) => addNode(find(id), 1, lines + place));
    others.forEach((target, place) => elements.push({ data: { source: node, target, label: place ? "" : "interrupted by" }, classes: "interrupts" }));
    [lines, previous] = [lines + Math.max(others.length, 1), node];
  }
  return { elements, lines };
}

export function ChainGraph({ steps, find, onChoose }) {
  const [container, newestOnChoose] = [useRef(), useRef()];
  newestOnChoose.current = onChoose;
  const { elements, lines } = elementsOf(steps, find);
  useEffect(() => {
    let [graph, isWanted] = [null, true];
    import("../vendor/cytoscape.js").then(({ default: cytoscape }) => {
      if (!isWanted) return;
      const fixed = { userZoomingEnabled: false, userPanningEnabled: false, boxSelectionEnabled: false, autoungrabify: true };
      graph = cytoscape({ container: container.current, elements, style: STYLE, layout: { name: "preset", padding: 4 }, maxZoom: 1, ...fixed });
      graph.on("tap", "node[?chooses]", (event) => newestOnChoose.current(event.target.data("chooses")));
    });
    return () => {
      isWanted = false;
      graph?.destroy();
    };
  }, [JSON.stringify(elements)]);
  const label = `The chain as a graph: ${steps.map((step) => step.name).join(", then ")}`;
  return html`<div class="graph" ref=${container} role="img" aria-label=${label} style=${{ height: `${lines * LINE_PIXELS}px` }}></div>`;
}
