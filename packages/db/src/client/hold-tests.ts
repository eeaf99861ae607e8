// A set-up file for the test files that begin while a server is still starting.
import { beforeAll } from 'vitest';
import { STARTING, type Starting } from '../setup/handover.js';
import { provided } from '../setup/provided.js';
import { findSetup } from './find-setup.js';

// The start has a time limit of its own.
beforeAll(async () => {
  for (const { name } of (await provided<Starting>(STARTING)) ?? [])
    await findSetup('database(t)', name);
}, 0);
