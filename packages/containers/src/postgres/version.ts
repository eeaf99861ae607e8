import { inspect } from 'node:util';
import { checkOptions } from '@kit/core';

export interface StartPostgresOptions {
  /** The image to run, such as `'pgvector/pgvector:pg16'`. It needs a container engine. `KIT_POSTGRES_IMAGE` overrides it. */
  image?: string;
  /** The major version, such as 16. Whatever server is used, another version is an error. Default: 18. */
  version?: number;
}

const OLDEST = 13;

/** The major that a tag promises: `postgres:16.4-alpine`, `postgis/postgis:16-3.5`, `pgvector/pgvector:0.8.0-pg16`. */
export function majorOfImage(image: string | undefined): number | undefined {
  const [, name = '', tag = ''] = /([^/:@]+):([^/:@]+)(?:@.*)?$/.exec(image ?? '') ?? [];
  const major =
    /(?:^|-)pg(\d\d)(?!\d)/.exec(tag) ??
    (/^postg(res|is)/.test(name) ? /^(\d\d)(?!\d)/.exec(tag) : null);
  return major === null ? undefined : Number(major[1]);
}

export function checkStartOptions(options: StartPostgresOptions): void {
  checkOptions('startPostgres', options, ['image', 'version']);
  const { image, version } = options;
  if (image !== undefined && (typeof image !== 'string' || !/^\S+$/.test(image)))
    throw new TypeError(
      `"image" must be the name of an image, such as 'postgres:16-alpine', not ${inspect(image)}.`,
    );
  if (version !== undefined && !(Number.isInteger(version) && version >= OLDEST))
    throw new TypeError(
      `"version" must be a major version of Postgres from ${OLDEST} on, such as 16, not ${inspect(version)}.`,
    );
}
