// Keeps a reader's edits in the browser. A browser may refuse, and then they last until a reload.

/** What was kept under `key`, or an empty object. */
export function recall(key) {
  try {
    return JSON.parse(globalThis.localStorage.getItem(key)) ?? {};
  } catch {
    return {};
  }
}

/** Keeps `value` under `key`, or forgets the key if `value` is null. Returns whether it could. */
export function keep(key, value) {
  try {
    if (value === null) globalThis.localStorage.removeItem(key);
    else globalThis.localStorage.setItem(key, JSON.stringify(value));
    return true;
  } catch {
    return false;
  }
}
