// A vitest setup file. It sets DATABASE_URL, and undoes each test behind that one URL.
import { findSetup } from './client/find-setup.js';
import { serveFile } from './client/in-vitest.js';
import { APPLICATION } from './setup/handover.js';
import { provided } from './setup/provided.js';

if ((await provided(APPLICATION)) !== undefined) {
  throw new Error(
    "The postgres() plugin does the work of '@kit/db/env'. Take that out of setupFiles, and for " +
      "the same isolation write postgres({ isolation: 'rollback', per: 'test' }).",
  );
}
await serveFile(await findSetup("'@kit/db/env'"), { isolation: 'rollback', per: 'test' });
