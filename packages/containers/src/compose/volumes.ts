interface Volume {
  name?: string;
  external?: unknown;
}

/** Compose 1 prints a mount as `source:target:mode`, and Compose 2 as an object. */
type Mount = string | { source?: string; read_only?: boolean };

/** What `compose config` prints, as far as volumes go. */
export interface ComposeModel {
  version?: string;
  services?: Record<string, { volumes?: Mount[] }>;
  volumes?: Record<string, Volume | null>;
}

function writesTo(mount: Mount, key: string): boolean {
  if (typeof mount !== 'string') return mount.source === key && mount.read_only !== true;
  const [source, , mode = ''] = mount.split(':');
  return source === key && !mode.split(',').includes('ro');
}

/**
 * A compose file to lay over the user's, which gives each volume that has a fixed name one of this
 * project's instead. Undefined if there is no such volume.
 */
export function ownVolumes(model: ComposeModel, project: string): ComposeModel | undefined {
  const renamed: Record<string, Volume> = {};
  for (const [key, volume] of Object.entries(model.volumes ?? {})) {
    const name = `${project}_${key}`;
    if (!volume?.external) {
      if ((volume?.name ?? name) !== name) renamed[key] = { ...volume, name };
      continue;
    }
    const [writer] = Object.entries(model.services ?? {}).find(([, { volumes = [] }]) =>
      volumes.some((mount) => writesTo(mount, key)),
    ) ?? [undefined];
    if (writer !== undefined) {
      throw new Error(
        `The service "${writer}" could write to the external volume "${key}", which is not Kit's. ` +
          'Mount it read-only, or take "external" away so that each run gets an empty one.',
      );
    }
  }
  return Object.keys(renamed).length === 0
    ? undefined
    : { version: model.version, volumes: renamed };
}
