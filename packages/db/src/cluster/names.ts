import { createHash, randomBytes } from 'node:crypto';

/** `run`: lives as long as its run. `template`: cached between runs. `kept`: the user's to drop. */
export type Purpose = 'run' | 'template' | 'kept';

/** The databases that tools connect to when they make or drop others. */
export const MAINTENANCE = ['postgres', 'template1'];

export function digest(text: string, length: number): string {
  return createHash('sha256').update(text).digest('hex').slice(0, length);
}

export function newId(): string {
  return randomBytes(6).toString('hex');
}

/** A name ends in a checksum of itself, so no database of anyone else's can pass for Kit's. */
export function databaseName(purpose: Purpose, owner: string, id: string): string {
  const stem = `kit_${purpose}_${owner}_${id}`;
  return `${stem}_${digest(stem, 8)}`;
}

export function readName(name: string): { purpose: Purpose; owner: string } | undefined {
  const [, purpose, owner = '', id = ''] =
    /^kit_(run|template|kept)_([0-9a-f]+)_([0-9a-f]+)_/.exec(name) ?? [];
  if (purpose === undefined || databaseName(purpose as Purpose, owner, id) !== name)
    return undefined;
  return { purpose: purpose as Purpose, owner };
}
