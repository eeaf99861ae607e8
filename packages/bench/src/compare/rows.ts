import { MACHINE_KEYS, type Measurement, type Results } from '../format/parse.js';

/** Results of two machines or checkouts are compared all the same. */
const MAY_DIFFER = [...MACHINE_KEYS, 'pkg'];

type Config = Measurement['config'];

function keysThatVary(configs: readonly Config[]): string[] {
  const keys = new Set(configs.flatMap((config) => [...config.keys()]));
  return [...keys].filter((key) => new Set(configs.map((config) => config.get(key))).size > 1);
}

/**
 * Gives the function that names a measurement's row. As in benchstat, results under different config
 * lines never share one. The name shows only the keys that tell a benchmark's rows apart.
 */
export function rowNamer(
  files: readonly Results[],
  ignored: readonly string[],
): (measurement: Measurement) => string {
  const configs = new Map<string, Set<Config>[]>();
  for (const [side, { measurements }] of files.entries()) {
    for (const { name, config } of measurements) {
      if (!configs.has(name))
        configs.set(
          name,
          files.map(() => new Set()),
        );
      configs.get(name)![side]!.add(config);
    }
  }
  const keysByName = new Map<string, string[]>();
  for (const [name, sets] of configs) {
    const sides = sets.map((set) => [...set]);
    const between = keysThatVary(sides.flat()).filter((key) => !MAY_DIFFER.includes(key));
    const keys = new Set([...sides.flatMap(keysThatVary), ...between]);
    keysByName.set(name, [...keys].filter((key) => !ignored.includes(key)).sort());
  }
  return ({ name, config }) => {
    const keys = keysByName.get(name)!.filter((key) => config.has(key));
    const pairs = keys.filter((key) => key !== 'pkg').map((key) => `${key}: ${config.get(key)}`);
    const pkg = keys.includes('pkg') ? `${config.get('pkg')}:` : '';
    return `${pkg}${name}${pairs.length > 0 ? ` [${pairs.join(', ')}]` : ''}`;
  };
}

/** A row's name without its config. A benchmark's own name holds no space. */
export const benchmarkOf = (row: string): string => row.split(' [')[0]!;
