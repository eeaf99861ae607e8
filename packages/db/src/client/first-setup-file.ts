// The set-up file that Kit puts before a project's own.
import { APPLICATION, type ApplicationSetup } from '../setup/handover.js';
import { provided } from '../setup/provided.js';
import { findSetup } from './find-setup.js';
import { guardFile, raiseGuard, serveFile } from './in-vitest.js';

const TOO_EARLY =
  "A set-up file before '@kit/db/env' may have loaded the application, which then read the old " +
  "variables. List '@kit/db/env' first in setupFiles.";

const application = await provided<ApplicationSetup>(APPLICATION);
if (application === undefined) {
  const { rules, entrance } = await findSetup("'@kit/db/env'");
  const guard = raiseGuard({ ...rules, cause: TOO_EARLY });
  guard.exemptProxy(entrance.port);
  guard.follow(() => process.env);
} else if ('mode' in application) {
  await serveFile(await findSetup('postgres()'), application.mode);
} else {
  guardFile(application.rules);
}
