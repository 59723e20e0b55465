// What every form has in common: it shows what its change would move, and only then lets it be saved.
import { html, useEffect, useLayoutEffect, useRef, useState } from "../vendor/preact.js";
import { counted } from "../format.js";
import { MoveTable } from "../moves.js";
import { post } from "../server.js";
import { Conflict } from "./conflict.js";

const TYPING_PAUSE_MILLISECONDS = 250;
const MOST_MOVES = 5;

/**
 * `change` has the saved `edits` to make, and is null while the form is incomplete. If they replace values, it has
 * those as the form showed them in `seen`, and the new ones in `mine`.
 */
export function EditDialog({ title, change, onClose, children }) {
  const dialog = useRef();
  useLayoutEffect(() => dialog.current.showModal(), []);
  const edits = change && JSON.stringify(change.edits);
  const preview = usePreview(edits);
  const [{ isSaving, refusal }, setOutcome] = useState({});
  useEffect(() => setOutcome({}), [edits]);
  const close = () => dialog.current.close();

  function save(seen) {
    setOutcome({ isSaving: true });
    post("save", { edits: change.edits, seen }).then(close, (error) => setOutcome({ refusal: error }));
  }
  const canSave = preview.moves && !isSaving && !refusal?.theirs;
  function submit(event) {
    event.preventDefault();
    if (canSave) save(change.seen ?? {});
  }
  return html`
    <dialog ref=${dialog} aria-labelledby="dialog-title" onClose=${onClose}>
      <form onSubmit=${submit}>
        <h2 id="dialog-title">${title}</h2>
        <div class="fields">${children}</div>
        <div class="preview" aria-live="polite" tabindex="0" role="region" aria-label="What it would move">
          ${change ? html`<${Preview} ...${preview} />` : html`<p class="muted">What this would move shows here, before you save.</p>`}
        </div>
        ${refusal?.theirs && change
          ? html`<${Conflict} refusal=${refusal} mine=${change.mine} onKeepTheirs=${close}
              onSaveMine=${() => save({ ...change.seen, ...refusal.theirs })} />`
          : refusal && html`<p class="refusal" role="alert">${refusal.message}</p>`}
        <div class="buttons">
          <button type="button" onClick=${close}>Cancel</button>
          <button class="primary" disabled=${!canSave}>Save</button>
        </div>
      </form>
    </dialog>`;
}

export const Field = ({ label, value, onType, ...attributes }) =>
  html`<label>${label}<input value=${value} onInput=${(event) => onType(event.target.value)} ...${attributes} /></label>`;

/** The `moves` of `whatif` for these edits, given as JSON, or its `error`; neither until it has answered. */
function usePreview(edits) {
  const [last, setLast] = useState({});
  const [attempt, setAttempt] = useState(0);
  useEffect(() => {
    if (!edits) return;
    let isWanted = true;
    const show = (outcome) => isWanted && setLast({ edits, ...outcome });
    const ask = () => post("preview", { edits: JSON.parse(edits), seen: {} }).then((moves) => show({ moves }), (error) => show({ error }));
    const timer = setTimeout(ask, TYPING_PAUSE_MILLISECONDS);
    return () => {
      isWanted = false;
      clearTimeout(timer);
    };
  }, [edits, attempt]);
  return last.edits === edits ? { ...last, onRetry: () => setAttempt(attempt + 1) } : {};
}

function Preview({ moves, error, onRetry }) {
  if (error) {
    const isRefusal = error.status < 500;
    return html`<p class="refusal">${error.message} ${!isRefusal && html`<button type="button" onClick=${onRetry}>Try again</button>`}</p>`;
  }
  if (!moves) return html`<p class="muted">Working out what this would move…</p>`;
  const { projects, moved } = moves;
  const verdict = projects.count ? `This moves the finish of ${counted(projects.count, "project")}.` : "No project's finish moves.";
  return html`
    <p><b>${verdict}</b> ${moved.count > 0 && `It moves ${counted(moved.count, "job")} inside projects.`}</p>
    ${projects.count > 0 && html`<${MoveTable} noun="Project" moves=${projects} most=${MOST_MOVES} />`}
    ${moved.count > 0 && html`<${MoveTable} noun="Job" moves=${moved} most=${MOST_MOVES} />`}`;
}
