import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';

test('an Nx that names its plugins can load this one', { timeout: 30_000 }, () => {
  const script =
    "const plugin = await import('@kit/tiers/nx'); console.log(plugin.name ??= 'other')";
  const output = execFileSync(process.execPath, ['--input-type=module', '-e', script], {
    cwd: import.meta.dirname,
    encoding: 'utf8',
  });
  expect(output.trim()).toBe('@kit/tiers/nx');
});
