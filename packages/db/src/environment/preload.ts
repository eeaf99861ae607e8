// Loaded through NODE_OPTIONS into each Node process of a migration command.
import type { Surroundings } from './for-migrations.js';
import { Guard } from './guard.js';

const orders = process.env.KIT_GUARD;
if (orders !== undefined) {
  const { rules, own } = JSON.parse(orders) as Pick<Surroundings, 'rules' | 'own'>;
  const guard = new Guard(rules);
  guard.exemptDatabase(own);
  guard.follow(() => process.env);
  // A script that catches every error must not pass for one that has migrated.
  process.on('exit', () => {
    const refusals = guard.takeRefusals();
    if (refusals.length === 0) return;
    console.error(refusals.join('\n'));
    process.exitCode ||= 1;
  });
}
