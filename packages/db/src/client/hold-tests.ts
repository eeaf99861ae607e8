// A set-up file for the workers that begin while a server is still starting.
import { STARTING, type Starting } from '../setup/handover.js';
import { provided } from '../setup/provided.js';
import { findSetup } from './find-setup.js';

for (const { name } of (await provided<Starting>(STARTING)) ?? [])
  await findSetup('setupPostgres()', name);
