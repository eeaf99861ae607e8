interface Volume {
  name?: string;
  external?: unknown;
  driver_opts?: { type?: string; device?: string };
}

/** Compose 1 prints a mount as `source:target:mode`, and Compose 2 as an object. */
type Mount = string | { source?: string; read_only?: boolean };

/** What `compose config` prints, as far as volumes go. */
export interface ComposeModel {
  version?: string;
  services?: Record<string, { volumes?: Mount[]; volumes_from?: string[] }>;
  volumes?: Record<string, Volume | null>;
}

function writesTo(mount: Mount, key: string): boolean {
  if (typeof mount !== 'string') return mount.source === key && mount.read_only !== true;
  const [source, , mode = ''] = mount.split(':');
  return source === key && !mode.split(',').includes('ro');
}

function refuse(service: string, what: string, remedy: string): never {
  throw new Error(
    `The service "${service}" could write to ${what}, which is not Kit's. Mount it read-only, or ${remedy}.`,
  );
}

function refuseWriters(model: ComposeModel, key: string, what: string, setting: string): void {
  for (const [service, { volumes = [] }] of Object.entries(model.services ?? {})) {
    if (volumes.some((mount) => writesTo(mount, key)))
      refuse(service, what, `take "${setting}" away so that each run gets an empty one`);
  }
}

function refuseBorrowers(model: ComposeModel): void {
  for (const [service, { volumes_from: sources = [] }] of Object.entries(model.services ?? {})) {
    const source = sources.find((each) => each.startsWith('container:') && !each.endsWith(':ro'));
    if (source !== undefined)
      refuse(service, `what "${source}" mounts`, 'give the service volumes of its own');
  }
}

/**
 * A compose file to lay over the user's, which gives each volume that has a fixed name one of this
 * project's instead. Undefined if there is no such volume.
 */
export function ownVolumes(model: ComposeModel, project: string): ComposeModel | undefined {
  refuseBorrowers(model);
  const renamed: Record<string, Volume> = {};
  for (const [key, volume] of Object.entries(model.volumes ?? {})) {
    const name = `${project}_${key}`;
    if (volume?.external) refuseWriters(model, key, `the external volume "${key}"`, 'external');
    else if ((volume?.name ?? name) !== name) {
      // Under another name, it would still hold the same data.
      const { type, device } = volume?.driver_opts ?? {};
      if (device !== undefined && type !== 'tmpfs')
        refuseWriters(model, key, `${device} through the volume "${key}"`, 'driver_opts');
      renamed[key] = { ...volume, name };
    }
  }
  return Object.keys(renamed).length === 0
    ? undefined
    : { version: model.version, volumes: renamed };
}
