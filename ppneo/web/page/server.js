// Talks to `ppneo web`. The page asks for the pulse a few times a second, and reads a view again when that changes.
import { useEffect, useRef, useState } from "./vendor/preact.js";
import { queryText } from "./address.js";

const PULSE_MILLISECONDS = 250;
const IN_TROUBLE_MILLISECONDS = 1000;
const PATIENCE_MILLISECONDS = 10_000;
const UNAUTHORIZED = 401;
const REFUSED = 422;

export const get = (route, parameters = {}, options = {}) => ask(`/api/${route}${queryText(parameters)}`, options);

export const post = (route, body) =>
  ask(`/api/${route}`, { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(body) });

/** The answer's JSON. A refusal is thrown as an error with the server's sentence, `status` and `theirs`. */
async function ask(address, options) {
  const response = await fetch(address, options).catch((error) => {
    throw new Error(error.name === "TimeoutError" ? "Neo4j or `ppneo web` is slow to answer." : "`ppneo web` does not answer.");
  });
  const answer = await response.json().catch(() => ({ error: `The server answers with status ${response.status}.` }));
  if (answer.error) throw Object.assign(new Error(answer.error), { status: response.status, theirs: answer.theirs });
  return answer;
}

/** The last `state` that the server gave, and the sentence for any `trouble` since. A hidden tab does not ask. */
export function usePulse() {
  const [pulse, setPulse] = useState({});
  useEffect(() => {
    let outages = 0;
    let shown = {};
    async function next() {
      try {
        const state = await get("state", {}, { signal: AbortSignal.timeout(PATIENCE_MILLISECONDS) });
        // After an outage every view reads again, since its last reading may have failed.
        if (shown.trouble) outages += 1;
        const [version, forecast_version] = [state.version + outages, state.forecast_version + outages];
        return { state: { ...state, version, forecast_version } };
      } catch (error) {
        if (error.status === UNAUTHORIZED) return { trouble: error.message };
        return { state: shown.state, trouble: `${error.message} This page carries on when it is back.` };
      }
    }
    async function beat() {
      const found = document.hidden && shown.state ? shown : await next();
      if (JSON.stringify(found) !== JSON.stringify(shown)) setPulse((shown = found));
      setTimeout(beat, shown.trouble ? IN_TROUBLE_MILLISECONDS : PULSE_MILLISECONDS);
    }
    beat();
  }, []);
  return pulse;
}

/**
 * The `data` of a route or its `error`, and the `version` for which it was read; with a null route, none of them.
 * One request is under way at a time, so a slow view skips versions and never queues them up.
 */
export function useData(route, parameters, version) {
  const address = route && route + queryText(parameters);
  const [last, setLast] = useState({});
  const isReading = useRef(false);
  useEffect(() => {
    if (!address || isReading.current || (last.address === address && last.version === version)) return;
    isReading.current = true;
    const stale = last.address === address ? last.data : undefined;
    // In an outage the last data stays, since the banner says what is wrong.
    const failed = ({ message, status }) => (stale && status !== REFUSED ? { data: stale } : { error: message, isRefused: status === REFUSED });
    get(route, parameters)
      .then((data) => ({ data }), failed)
      .then((outcome) => {
        isReading.current = false;
        setLast({ address, version, ...outcome });
      });
  }, [address, version, last]);
  return last.address === address ? last : {};
}
