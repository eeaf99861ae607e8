import type { Reporter, TestProject, Vitest } from 'vitest/node';
import { privateEnvironment } from './environment.js';
import { SETUP_KEY } from './pacts/recording.js';
import PactReporter from './reporter.js';

/** The `globalSetup` of a consumer: when the run ends, it writes the pacts into `pacts/`. */
export default function setup(project: TestProject): void {
  // Only the main thread can change what the native library reads with getenv().
  Object.assign(process.env, privateEnvironment(process.env));
  project.provide(SETUP_KEY as never, true as never);

  const { reporters } = project.vitest as Vitest & { reporters: Reporter[] };
  if (reporters.some((reporter) => 'writesPacts' in reporter)) return;
  const reporter = new PactReporter();
  reporter.onInit(project.vitest);
  reporters.push(reporter);
}
