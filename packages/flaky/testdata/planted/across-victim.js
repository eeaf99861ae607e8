import { existsSync } from 'node:fs';
import { expect, test } from 'vitest';

test('expects no file', () => expect(existsSync(`${process.env.SCRATCH}/${process.ppid}`)).toBe(false));
