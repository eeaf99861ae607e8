import { messageOf } from '@kit/core';

/** Before Postgres 15 the message names the control file. */
const MISSING =
  /extension "([\w-]+)" is not available|extension control file ".*?([\w-]+)\.control"/;

function imageWith(extension: string, major: number): string | undefined {
  if (extension === 'vector') return `pgvector/pgvector:pg${major}`;
  if (/^(postgis|address_standardizer)/.test(extension))
    return `postgis/postgis:${major}-${major < 18 ? '3.5' : '3.6'}`;
  if (extension === 'timescaledb') return `timescale/timescaledb:latest-pg${major}`;
  const inSupabase = [
    'http',
    'pg_net',
    'pg_cron',
    'pgsodium',
    'pg_graphql',
    'pgjwt',
    'pgtap',
    'supabase_vault',
  ];
  return inSupabase.includes(extension)
    ? 'supabase/postgres:<the tag that your project uses>'
    : undefined;
}

/** Adds the remedy to the failure of a file, a command or a function that needs an extension. */
export function explainExtension(error: unknown, major: number): unknown {
  const [, quoted, file] = MISSING.exec(messageOf(error)) ?? [];
  const extension = quoted ?? file;
  if (extension === undefined) return error;
  const image = imageWith(extension, major);
  return new Error(
    `${messageOf(error)}\nThis Postgres does not have the extension "${extension}". Give Kit an image that does, with ` +
      `the option image: '${image ?? '...'}' or with KIT_POSTGRES_IMAGE; that needs a container engine. ` +
      'Or name a server that has it in KIT_POSTGRES_URL.',
    { cause: error },
  );
}
