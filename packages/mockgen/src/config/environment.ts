import { refuse, suggest } from '@kit/core';
import type { Environment } from '../expand/functions.js';
import { KEY_NAMES, KEYS, layerOf, merge, type Key, type Layer, type Written } from './keys.js';

const variableOf = (key: string): string => `MOCKGEN_${key.toUpperCase().replaceAll('-', '_')}`;

function writtenIn(text: string, key: Key): Written {
  const { shape } = KEYS[key];
  if (shape === 'text') return text;
  // A comma between braces belongs to a glob.
  if (shape === 'list') return text.split(/,(?![^{]*\})/).map((item) => item.trim());
  if (/^(true|1|false|0)$/i.test(text)) return /^(true|1)$/i.test(text);
  return refuse(variableOf(key), `"${text}" is not true or false.`);
}

export function environmentLayer(env: Environment, base: string): Layer {
  return merge(
    KEY_NAMES.map((key) => {
      const text = env[variableOf(key)];
      return text ? layerOf(key, writtenIn(text, key), variableOf(key), base) : {};
    }),
  );
}

/** These are warnings and not errors, because Go's mockgen shares the prefix in many a CI job. */
export function strayVariables(env: Environment): string[] {
  const known = [...KEY_NAMES, 'config'].map(variableOf);
  return Object.keys(env)
    .filter((name) => name.startsWith('MOCKGEN_') && !known.includes(name))
    .map((name) => `${name} is not a setting, and is ignored.${suggest(name, known)}`);
}
