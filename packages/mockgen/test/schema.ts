import { KEYS, keysAt, LOG_LEVELS, type Level } from '../src/config/keys.js';

const text = { type: 'string', minLength: 1 };
const SHAPES = { switch: { type: 'boolean' }, text, list: { type: 'array', items: text } };

const closed = (properties: object) => ({
  type: ['object', 'null'],
  additionalProperties: false,
  properties,
});
const mapOf = (description: string, value: object) => ({
  description,
  type: ['object', 'null'],
  additionalProperties: value,
});
const ref = (name: string) => ({ $ref: `#/definitions/${name}` });
const settingsAt = (level: Level) =>
  Object.fromEntries(keysAt(level).map((key) => [key, ref(key)]));

/** What schema.json must hold. */
export function schema() {
  const definitions = Object.entries(KEYS).map(([key, { about, shape, initial }]) => [
    key,
    {
      description: about,
      ...SHAPES[shape],
      default: initial,
      ...(key === 'log-level' && { enum: LOG_LEVELS }),
    },
  ]);
  const named = closed({
    config: ref('interface-config'),
    configs: {
      description: 'One mock for each item.',
      type: 'array',
      minItems: 1,
      items: ref('interface-config'),
    },
  });
  const source = closed({
    config: closed(settingsAt('package')),
    interfaces: mapOf('The types to mock, by name.', named),
  });
  const packages = {
    ...mapOf('Files, folders and npm packages.', source),
    type: 'object',
    minProperties: 1,
  };
  return {
    $schema: 'http://json-schema.org/draft-07/schema#',
    title: 'kit-mockgen config',
    ...closed({ ...settingsAt('top'), packages }),
    type: 'object',
    required: ['packages'],
    definitions: {
      ...Object.fromEntries(definitions),
      'interface-config': closed(settingsAt('interface')),
    },
  };
}
