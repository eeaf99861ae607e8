// Every instrumented module imports this first.
import { Recorder } from './recorder.js';
import { currentTrace, GLOBAL } from './trace.js';

if (currentTrace() === undefined)
  Object.defineProperty(globalThis, GLOBAL, { value: new Recorder() });
