import type { Reporter, TestProject, Vitest } from 'vitest/node';
import { privateEnvironment } from './environment.js';
import { recordingsIn, SETUP_KEY } from './pacts/recording.js';
import PactReporter from './reporter.js';

/** A `globalSetup` has no public way to add a reporter, so the teardown checks that this one worked. */
function reporterOf(vitest: Vitest & { reporters?: Reporter[] }): PactReporter {
  const reporters = Array.isArray(vitest.reporters) ? vitest.reporters : [];
  const known = reporters.find((reporter): reporter is PactReporter => 'writesPacts' in reporter);
  if (known !== undefined) return known;
  const reporter = new PactReporter();
  reporter.onInit(vitest);
  reporters.push(reporter);
  return reporter;
}

/** The `globalSetup` of a consumer: when the run ends, it writes the pacts into `pacts/`. */
export default function setup(project: TestProject): () => void {
  // Only the main thread can change what the native library reads with getenv().
  Object.assign(process.env, privateEnvironment(process.env));
  project.provide(SETUP_KEY as never, true as never);

  const reporter = reporterOf(project.vitest);
  return () => {
    if (reporter.wasCalled) return;
    const tests = project.vitest.state.getTestModules().flatMap((m) => [...m.children.allTests()]);
    if (!tests.some((test) => recordingsIn(test.meta()).length > 0)) return;
    process.exitCode = 1;
    throw new Error(
      'No pact was written, because this vitest did not call the reporter that writes them. ' +
        'Upgrade @kit/contract.',
    );
  };
}
