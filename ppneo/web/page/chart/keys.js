// The chart's keys. They work wherever the focus is, but for fields, dialogs, and the details, which scroll by them.

export const ZOOM_STEP = 2;

/** Acts on a key press, if it is one of the chart's. */
export function pressKey(event, { timeline, chosen, onChoose, searchBox }) {
  const isElsewhere = event.target.closest("input:not([type=checkbox]), select, dialog");
  if (isElsewhere || event.ctrlKey || event.metaKey || event.altKey) return;
  const move = (lines) => () => onChoose(timeline.jobAt(lines)?.id ?? chosen);
  const amongRows = {
    ArrowDown: move(1),
    ArrowUp: move(-1),
    PageDown: move(timeline.linesInSight),
    PageUp: move(-timeline.linesInSight),
    End: move(Infinity),
    Home: move(-Infinity),
    ArrowLeft: () => timeline.fold([chosen], true),
    ArrowRight: () => timeline.fold([chosen], false),
  };
  const anywhere = {
    Escape: () => onChoose(null),
    "/": () => searchBox.select(),
    "+": () => timeline.zoom(ZOOM_STEP),
    "-": () => timeline.zoom(1 / ZOOM_STEP),
    0: () => timeline.zoom(0),
  };
  const act = anywhere[event.key] ?? (!event.target.closest(".details") && amongRows[event.key]);
  if (!act) return;
  event.preventDefault();
  act();
}
