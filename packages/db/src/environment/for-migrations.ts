import { messageOf } from '@kit/core';
import { SAMPLE_FILE } from './env-files.js';
import type { GuardRules } from './guard.js';
import { hostKey, type Target } from './targets.js';
import { variablesOf, type Environment } from './variables.js';

/** What a migration function or command runs under. */
export interface Surroundings {
  variables: Environment;
  rules: GuardRules;
  own: { port: number; database: string };
  /** Adds the remedy to a failure that a hidden variable may have caused. */
  explain(error: unknown): unknown;
}

/**
 * Kit's variables for the database at `url`. The guard cannot see a native tool, such as Prisma's
 * engine reading `DIRECT_URL`, so each other URL of the developer's is hidden behind one that names
 * a user which Kit's server does not have.
 */
export function surroundingsOf(url: string, rules: GuardRules, cause: string): Surroundings {
  const variables = variablesOf(url, rules.map);
  const own = { port: Number(variables.PGPORT), database: variables.PGDATABASE ?? '' };
  const decoys: Target[] = rules.targets
    .filter(({ isUrl, source }) => isUrl && !SAMPLE_FILE.test(source))
    .filter(({ variable }) => !(variable in variables) && !rules.allowed.includes(variable))
    .map((target) => ({
      ...target,
      host: hostKey(variables.PGHOST ?? ''),
      port: own.port,
      database: `kit_hides_${target.variable.replace(/\W/g, '_')}`,
    }));
  for (const { variable, database = '' } of decoys) {
    const parts = { username: database, password: '', pathname: `/${database}` };
    variables[variable] = Object.assign(new URL(url), parts).href;
  }
  const hidden = [...new Set(decoys.map(({ variable }) => variable))];
  return {
    variables,
    own,
    rules: { ...rules, targets: [...rules.targets, ...decoys], cause },
    explain(error) {
      const name = hidden.find((each) => messageOf(error).includes(`kit_hides_${each}`));
      if (name === undefined) return error;
      return new Error(
        `${messageOf(error)}\nKit hid ${name}, because it names a database of yours. To give it ` +
          `Kit's, add the option env: { ${name}: 'url' }. To leave it as it is, add allowConnectionsTo: ['${name}'].`,
        { cause: error },
      );
    },
  };
}
