export const PARTS = ['url', 'host', 'port', 'user', 'password', 'database'] as const;

/** From the name of a variable to the part of the connection that it gets. */
export type VariableMap = Readonly<Record<string, (typeof PARTS)[number]>>;

export type Environment = Record<string, string | undefined>;

export const STANDARD_VARIABLES: VariableMap = {
  DATABASE_URL: 'url',
  PGHOST: 'host',
  PGPORT: 'port',
  PGUSER: 'user',
  PGPASSWORD: 'password',
  PGDATABASE: 'database',
};

/** libpq and postgres.js let these win over the ones above, or demand TLS for them. */
const OVERRIDING = [
  ...['PGHOSTADDR', 'PGSERVICE', 'PGUSERNAME'],
  ...['PGREQUIRESSL', 'PGSSL', 'PGSSLNEGOTIATION', 'PGCHANNELBINDING'],
];

/** The variables that lead to `url`. Those that would lead elsewhere are there as undefined. */
export function variablesOf(url: string, map: VariableMap = {}): Environment {
  const { hostname, port, username, password, pathname, searchParams } = new URL(url);
  const parts = {
    url,
    host: hostname.replace(/^\[|]$/g, ''),
    port: port || '5432',
    user: decodeURIComponent(username),
    password: decodeURIComponent(password),
    database: decodeURIComponent(pathname.slice(1)),
  };
  const variables: Environment = { PGSSLMODE: searchParams.get('sslmode') ?? undefined };
  for (const name of OVERRIDING) variables[name] = undefined;
  for (const [name, part] of Object.entries({ ...STANDARD_VARIABLES, ...map }))
    variables[name] = parts[part];
  return variables;
}

/** Sets and unsets variables. Gives what they were before. */
export function assignVariables(target: Environment, variables: Environment): Environment {
  const before: Environment = {};
  for (const [name, value] of Object.entries(variables)) {
    before[name] = target[name];
    if (value === undefined) delete target[name];
    else target[name] = value;
  }
  return before;
}
