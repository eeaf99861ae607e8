// Runs inside vitest, because toMatchFileSnapshot needs it. suites/golden.ts starts it.
import { writeFileSync } from 'node:fs';
import { golden } from '@kit/golden';
import { expect, test, type TestContext } from 'vitest';
import { interleave, timeEach } from '../measure.js';

export interface Figures {
  kit: number;
  peer: number;
}

function rows(): object[] {
  return Array.from({ length: 62_000 }, (_, id) => ({
    id,
    email: `user${id}@example.com`,
    name: `User number ${id}`,
    roles: ['reader', 'writer'],
    active: id % 2 === 0,
  }));
}

async function measure(t: TestContext, name: string, value: unknown): Promise<Figures> {
  // A scope of its own for each call, or the second would be given a file of its own.
  const check = (given: unknown): Promise<void> =>
    golden({ task: t.task, onTestFinished: t.onTestFinished }, given, { name });
  return interleave(5, {
    kit: () => timeEach(1, () => check(value)),
    peer: () => timeEach(1, async () => expect(value).toMatchFileSnapshot(`${name}.snap`)),
  });
}

export function declare(output: string): void {
  test('10 MB', { timeout: 600_000 }, async (t) => {
    const value = rows();
    const asText = (all: object[]): string => JSON.stringify(all, null, 2);
    const figures = {
      text: await measure(t, 'text', asText(value)),
      JSON: await measure(t, 'json', value),
    };
    writeFileSync(output, JSON.stringify(figures));
  });
}
