import { keyOf, type Handover, type PostgresSetup } from '../setup/handover.js';
import { missingSetup, provided } from '../setup/provided.js';
import { BrokerClient } from './broker-client.js';

const answers = new Map<string, Promise<object>>();

async function resolved(handover: Handover): Promise<PostgresSetup> {
  if (!('askAt' in handover)) return handover;
  const { askAt } = handover;
  if (!answers.has(askAt.token)) answers.set(askAt.token, BrokerClient.to(askAt).call('setup', {}));
  return (await answers.get(askAt.token)) as PostgresSetup;
}

function missing(caller: string, name: string | undefined): Error {
  const named = name === undefined ? '' : `name: '${name}', `;
  const error = missingSetup(caller, 'Postgres', '@kit/db', `{ ${named}migrations: 'migrations' }`);
  if (name === undefined && caller === 'database(t)')
    error.message += "\nThe plugin postgres(), from '@kit/db/vitest', does all that in one line.";
  return error;
}

export async function findSetup(caller: string, name?: string): Promise<PostgresSetup> {
  const handover = await provided<Handover>(keyOf(name));
  if (handover === undefined) throw missing(caller, name);
  const setup = await resolved(handover);
  if (setup.failure !== undefined) throw new Error(setup.failure);
  return setup;
}
