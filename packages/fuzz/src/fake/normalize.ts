import { CannotRun } from '../engine/target.js';
import { show } from '../values/show.js';
import type { Normalize } from './observe.js';

const PROBES = ['some text', 7, true];

function refuseIfErasing(normalize: Normalize): void {
  let results: unknown[];
  try {
    results = PROBES.map((probe) => normalize(probe, ''));
  } catch {
    // It is written for the results that it gets, and these are none of them.
    return;
  }
  if (new Set(results).size > 1) return;
  throw new CannotRun(
    `normalize turns a string, a number and a boolean all into ${show(results[0])}, so any two results would agree. ` +
      'Have it return the value itself where there is nothing to replace.',
  );
}

/** Refuses a `normalize` that erases everything, once it is seen to replace a first value. */
export function checked(normalize: Normalize): Normalize {
  let isChecked = false;
  return (value, key) => {
    const result = normalize(value, key);
    if (isChecked || Object.is(result, value)) return result;
    refuseIfErasing(normalize);
    isChecked = true;
    return result;
  };
}
