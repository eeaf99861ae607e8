import type { Environment, VariableMap } from './variables.js';

/** A database that a variable names. It never holds a password. */
export interface Target {
  host: string;
  port: number;
  /** Without one, every database of that server. */
  database?: string;
  variable: string;
  /** Whether that variable holds the whole URL. */
  isUrl?: boolean;
  /** Where the variable was found: `.env`, or `the environment`. */
  source: string;
}

const POSTGRES_URL = /^(?:jdbc:)?(?:postgres(?:ql)?(?:\+\w+)?|pg):\/\/(.*)$/is;
const PART_OF_A_GROUP = /^(.*?)_*(?:HOST|HOSTNAME|DATABASE|DATABASE_NAME|DB_NAME|DBNAME|NAME|DB)$/;
const DATABASE_PREFIX = /^PG$|(^|_)(DB|DATABASE|PG|PSQL|POSTGRES|POSTGRESQL|TYPEORM|RDS)(_|$)/;

/** This machine has many names, and a socket's folder is one of them. */
export function hostKey(host: string): string {
  const name = host.toLowerCase().replace(/^\[|]$/g, '');
  return /^(|localhost\.?|(::ffff:)?127(\.\d+){3}|0\.0\.0\.0|::1?|[/@].*)$/.test(name)
    ? 'localhost'
    : name;
}

export function addressOf({
  host,
  port,
  database,
}: Pick<Target, 'host' | 'port' | 'database'>): string {
  return `${host}:${port}${database === undefined ? '' : `/${database}`}`;
}

function decoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

type Place = Omit<Target, 'source'>;

/** Reads more than `URL` does: several hosts, no host, and a password that is not encoded. */
function placesInUrl(variable: string, value: string): Place[] {
  const rest = POSTGRES_URL.exec(value.trim())?.[1];
  if (rest === undefined) return [];
  // An @ may stand in the password, and in a parameter.
  const login = /^[^?]*@/.exec(rest)?.[0] ?? /^[^/]*@/.exec(rest)?.[0] ?? '';
  const [, hosts = '', path = '', query = ''] =
    /^([^/?]*)\/?([^?]*)\??(.*)$/s.exec(rest.slice(login.length)) ?? [];
  const parameters = new URLSearchParams(query);
  const database = parameters.get('dbname') ?? (decoded(path) || undefined);
  return hosts.split(',').map((each) => {
    const [, host = '', port] = /^(.*?)(?::(\d+))?$/s.exec(each) ?? [];
    return {
      host: hostKey(parameters.get('host') ?? decoded(host)),
      port: Number(parameters.get('port') ?? port) || 5432,
      database,
      variable,
      isUrl: true,
    };
  });
}

/** Each argument lists the variables that may hold that part. */
function placesInParts(env: Environment, ...parts: [string[], string[], string[]]): Place[] {
  const [host, port, database] = parts.map((names) => names.find((name) => env[name]));
  const variable = host ?? database;
  if (variable === undefined) return [];
  const valueOf = (name: string | undefined): string | undefined => name && env[name]?.trim();
  return (valueOf(host) ?? '').split(',').map((each) => ({
    host: hostKey(each),
    port: Number(valueOf(port)) || 5432,
    database: valueOf(database),
    variable,
  }));
}

function prefixesIn(env: Environment): Set<string> {
  const prefixes = Object.keys(env).flatMap((name) => [
    PART_OF_A_GROUP.exec(name)?.[1] ?? '',
    name.replace(/_NAME$/, ''),
  ]);
  return new Set(prefixes.filter((prefix) => DATABASE_PREFIX.test(prefix)));
}

/**
 * The databases that variables name: by a URL, by the parts that `map` gives, or by a group such as
 * `DB_HOST`, `DB_PORT` and `DB_NAME`. Kit's own variables are left out.
 */
export function targetsIn(env: Environment, source: string, map: VariableMap = {}): Target[] {
  const mapped = (part: string): string[] => Object.keys(map).filter((name) => map[name] === part);
  const places = [
    ...Object.entries(env).flatMap(([name, value]) => placesInUrl(name, value ?? '')),
    ...placesInParts(env, mapped('host'), mapped('port'), mapped('database')),
    ...[...prefixesIn(env)].flatMap((prefix) => {
      const named = (...ends: string[]): string[] =>
        ends.flatMap((end) => [`${prefix}_${end}`, prefix + end]);
      const databases = named('DATABASE', 'DATABASE_NAME', 'DB_NAME', 'DBNAME', 'NAME', 'DB');
      return placesInParts(env, named('HOST', 'HOSTNAME'), named('PORT'), databases);
    }),
  ];
  return places
    .filter(({ variable }) => !variable.startsWith('KIT_'))
    .map((place) => ({ ...place, source }));
}
