// Caches for slow results, so that moving one control recomputes only what depends on it.

/** Wraps `compute`, so that it is not run again while its arguments are the same objects. */
export function memoised(compute) {
  let lastArguments;
  let lastResult;
  return (...given) => {
    const unchanged = lastArguments?.every((value, i) => value === given[i]);
    if (!unchanged) {
      lastResult = compute(...given);
      lastArguments = given;
    }
    return lastResult;
  };
}

/**
 * Returns a function from a state to step number `state.step` of a search.
 *
 * The search starts from the points `state.tried`. `takeStep(state, tried)` makes one step, and
 * returns an object with the points `tried` and the point to try `next`. The steps are kept until
 * `state.tried` or one of the `keys` of the state changes.
 */
export function stepwise(keys, takeStep) {
  const keptSteps = memoised(() => []);
  return (state) => {
    const settings = keys.map((key) => state[key]);
    const steps = keptSteps(state.tried, ...settings);
    while (steps.length <= state.step) {
      const last = steps.at(-1);
      const tried = last ? [...last.tried, last.next] : state.tried;
      steps.push(takeStep(state, tried));
    }
    return steps[state.step];
  };
}
