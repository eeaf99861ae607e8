import type { Site } from '../site.js';

interface Details {
  /** With both, a runner draws its own diff. */
  actual?: unknown;
  expected?: unknown;
  cause?: unknown;
}

/** A mock's verdict on the code under test. Its stack starts at the user's line. */
export class MockError extends Error {
  constructor(lines: readonly string[], site: Site, details: Details = {}) {
    super(lines.join('\n'));
    Object.assign(this, details);
    this.stack = [`${this.name}: ${this.message}`, ...site.frames].join('\n');
  }

  override get name(): string {
    return 'MockError';
  }
}
