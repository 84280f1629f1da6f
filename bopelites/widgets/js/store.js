// A figure's state. Part is in the model, which Python shares, and part stays in the browser.

/** A leading underscore hides a trait from Python's users. The figure knows it without one. */
const stateName = (key) => key.replace(/^_/, "");

/** Returns functions that `read` and `change` the state. The model has events of its own. */
export function stateStore(model, keys, figure, onLocalChange) {
  const modelKeys = new Map(keys.map((key) => [stateName(key), key]));
  const local = { ...figure.local };

  /** The state, held within the figure's limits, and those limits. */
  function read() {
    const state = { ...local };
    for (const [name, key] of modelKeys) state[name] = model.get(key);
    const limits = figure.limits?.(state) ?? {};
    for (const name in limits) {
      if (name in state) state[name] = Math.min(state[name], limits[name]);
    }
    return { state, limits };
  }

  function change(given) {
    const changes = figure.amend?.(given, read().state) ?? given;
    const names = Object.keys(changes);
    for (const name of names) {
      if (modelKeys.has(name)) {
        model.set(modelKeys.get(name), changes[name]);
      } else if (local[name] !== changes[name]) {
        local[name] = changes[name];
        onLocalChange();
      }
    }
    if (names.some((name) => modelKeys.has(name))) model.save_changes();
  }

  return { read, change };
}
