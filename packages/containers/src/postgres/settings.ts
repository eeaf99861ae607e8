/** Durability is traded for speed: the data is thrown away with the server. */
const FOR_TESTS = {
  fsync: 'off',
  synchronous_commit: 'off',
  full_page_writes: 'off',
  wal_level: 'minimal',
  max_wal_senders: 0,
  autovacuum: 'off',
  jit: 'off',
  max_connections: 300,
  max_prepared_transactions: 20,
  timezone: 'UTC',
};

export function serverFlags(more: Record<string, string | number> = {}): string[] {
  const settings = Object.entries({ ...FOR_TESTS, ...more });
  return settings.flatMap(([name, value]) => ['-c', `${name}=${value}`]);
}

export function postgresUrl(password: string, host: string, port: number): string {
  return `postgres://postgres:${password}@${host}:${port}/postgres?sslmode=disable`;
}
