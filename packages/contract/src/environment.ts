const LOOPBACK = ['127.0.0.1', 'localhost', '::1'];

/** The variables that turn Pact's telemetry off, and keep loopback traffic away from a proxy. */
export function privateEnvironment(current: NodeJS.ProcessEnv): Record<string, string> {
  const listed = [current.NO_PROXY, current.no_proxy].flatMap((list) => list?.split(',') ?? []);
  const hosts = new Set([...listed.map((host) => host.trim()).filter(Boolean), ...LOOPBACK]);
  const direct = hosts.has('*') ? '*' : [...hosts].join(',');
  return { PACT_DO_NOT_TRACK: 'true', NO_PROXY: direct, no_proxy: direct };
}
