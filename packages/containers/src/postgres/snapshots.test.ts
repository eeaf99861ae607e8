import { mkdtempSync, rmSync, utimesSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { writeAtomically } from '@kit/core';
import { expect, test } from 'vitest';
import { Snapshots } from './snapshots.js';

test('keeps the eight used last, and replaces one that has lost a file', (t) => {
  const home = mkdtempSync(join(tmpdir(), 'kit-test-'));
  t.onTestFinished(() => rmSync(home, { recursive: true }));
  for (const file of ['base/1', 'postmaster.pid']) writeAtomically(join(home, 'data', file), '');
  const snapshots = new Snapshots(home);
  const save = (key: string) =>
    snapshots.save(key, mkdtempSync(join(home, 'work')), join(home, 'data'), 'secret');

  for (const key of '01234567') {
    save(key);
    utimesSync(join(home, 'snapshots', key), 0, Number(key));
  }
  expect(snapshots.open('0')).toMatchObject({
    password: 'secret',
    clusterTree: { files: ['base/1'] },
  });
  save('8');
  expect([...'012345678'].filter((key) => snapshots.open(key) === undefined)).toEqual(['1']);

  rmSync(join(home, 'snapshots/8/cluster/base/1'));
  expect(snapshots.open('8')).toBeUndefined();
  save('8');
  expect(snapshots.open('8')).toBeDefined();

  rmSync(join(home, 'snapshots/8/cluster/base'), { recursive: true });
  expect(snapshots.open('8')).toBeUndefined();
});
