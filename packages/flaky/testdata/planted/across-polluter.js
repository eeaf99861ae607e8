import { writeFileSync } from 'node:fs';
import { test } from 'vitest';

test('leaves a file', () => writeFileSync(`${process.env.SCRATCH}/${process.ppid}`, ''));
