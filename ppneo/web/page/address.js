// The address of a view, such as #/chart?project=bakery&job=floor. It holds all that a bookmark should bring back.
import { useEffect, useState } from "./vendor/preact.js";

/** Parameters without a value are left out, and one with a list is repeated. */
export function queryText(parameters) {
  const pairs = Object.entries(parameters).flatMap(([name, values]) => [values].flat().map((value) => [name, value]));
  const text = new URLSearchParams(pairs.filter(([, value]) => value)).toString();
  return text && `?${text}`;
}

export const addressOf = (path, parameters = {}) => `#/${path}${queryText(parameters)}`;

export function go(path, parameters) {
  location.hash = addressOf(path, parameters);
}

/** As `go`, for a step that the Back button should pass over. */
export function goInPlace(path, parameters) {
  history.replaceState(null, "", addressOf(path, parameters));
  dispatchEvent(new Event("hashchange"));
}

export function useAddress() {
  const [hash, setHash] = useState(location.hash);
  useEffect(() => {
    const follow = () => setHash(location.hash);
    addEventListener("hashchange", follow);
    follow();
    return () => removeEventListener("hashchange", follow);
  }, []);
  const [, path, query] = hash.match(/^#?\/?([^?]*)(.*)$/);
  return { path, query: Object.fromEntries(new URLSearchParams(query)) };
}
