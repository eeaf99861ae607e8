import { dirname } from 'node:path';
import { refuse, suggest } from '@kit/core';
import { ConfigDocument, readYaml, type Entry } from '@kit/core/yaml';
import type { Config, InterfaceConfig, PackageConfig } from './config.js';
import { defaults, KEY_NAMES, KEYS, keysAt, layerOf, merge } from './keys.js';
import type { Key, Layer, Level, Settings, Written } from './keys.js';

const isKey = (name: string): name is Key => (KEY_NAMES as string[]).includes(name);

class Reader {
  constructor(
    private readonly document: ConfigDocument,
    private readonly folder: string,
  ) {}

  /** The entries of a package or an interface, which hold their settings under `config`. */
  sections(parent: Entry, known: string[]): Partial<Record<string, Entry>> {
    const entries = this.document.entries(parent);
    for (const { key, where } of entries.filter(({ key }) => !known.includes(key))) {
      if (isKey(key)) refuse(where, `${key} is a setting. Put it under "config:".`);
      refuse(where, `${parent.key} has no key "${key}".${suggest(key, known)}`);
    }
    return Object.fromEntries(entries.map((entry) => [entry.key, entry]));
  }

  layer(entries: Entry[], level: Level): Layer {
    const known = keysAt(level);
    return merge(
      entries.map((entry) => {
        const { key, where } = entry;
        if (!isKey(key)) {
          const others = level === 'top' ? ['packages'] : [];
          return refuse(
            where,
            `there is no key "${key}" here.${suggest(key, [...known, ...others])}`,
          );
        }
        if (!known.includes(key)) {
          const place = KEYS[key].downTo === 'top' ? '' : ", or to a package's config";
          refuse(where, `${key} has no effect here. Move it to the top level${place}.`);
        }
        return layerOf(key, this.#written(entry, KEYS[key].shape), where, this.folder);
      }),
    );
  }

  package(entry: Entry, outer: Settings): PackageConfig {
    const { config, interfaces } = this.sections(entry, ['config', 'interfaces']);
    const settings = this.#over(outer, config, 'package');
    return {
      source: entry.key,
      where: entry.where,
      settings,
      interfaces: this.#entries(interfaces).map((named) => this.#interface(named, settings)),
    };
  }

  #interface(entry: Entry, outer: Settings): InterfaceConfig {
    const { key: name, where } = entry;
    const { config, configs } = this.sections(entry, ['config', 'configs']);
    const settings = this.#over(outer, config, 'interface');
    if (configs === undefined) return { name, where, mocks: [{ where, settings }] };
    const items = this.document.items(configs) ?? [];
    if (items.length === 0)
      refuse(configs.where, 'configs must be a list, with a dash for each mock.');
    const mocks = items.map((item) => ({
      where: item.where,
      settings: this.#over(settings, item, 'interface'),
    }));
    return { name, where, mocks };
  }

  #entries(entry: Entry | undefined): Entry[] {
    return entry === undefined ? [] : this.document.entries(entry);
  }

  #over(outer: Settings, config: Entry | undefined, level: Level): Settings {
    return config ? { ...outer, ...this.layer(this.#entries(config), level) } : outer;
  }

  #written(entry: Entry, shape: 'switch' | 'text' | 'list'): Written {
    const { key, where } = entry;
    if (shape === 'list') {
      const items = this.document.items(entry) ?? refuse(where, `${key} must be a list: [a, b].`);
      return items.map((item) => this.#written(item, 'text') as string);
    }
    const value = this.document.scalar(entry);
    if (shape === 'switch') {
      return typeof value === 'boolean'
        ? value
        : refuse(where, `${key} must be true or false, unquoted.`);
    }
    if (value === null) return '';
    return typeof value === 'string'
      ? value
      : refuse(where, `${key} must be text. Put it in quotes.`);
  }
}

/** `name` is what errors call the file. `overrides` rank above its top level, below its packages. */
export function readConfig(file: string, name: string, overrides: Layer): Config {
  const folder = dirname(file);
  const document = new ConfigDocument(
    readYaml(file, name, 'Use all or include-regex, or split it.'),
    name,
  );
  const reader = new Reader(document, folder);
  const entries = document.entries(document.root);
  const listed = entries.find(({ key }) => key === 'packages');
  const top = reader.layer(
    entries.filter((entry) => entry !== listed),
    'top',
  );
  const settings = { ...defaults(folder), ...top, ...overrides };
  const packages = listed
    ? document.entries(listed).map((entry) => reader.package(entry, settings))
    : [];
  if (packages.length === 0) {
    refuse((listed ?? document.root).where, 'nothing to mock. Name a source under "packages:".');
  }
  return { file, folder, settings, packages };
}
