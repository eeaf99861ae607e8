import { inspect } from 'node:util';

// URL has already turned 127.1, 0x7f000001 and the long forms of ::1 into these.
const LOOPBACK = /^(localhost|127(\.\d+){3}|\[::1\]|\[::ffff:7f[\da-f]{2}:[\da-f]{1,4}\])$/;

/**
 * Parses the URL that a flood of requests is about to go to. Its host must be this machine, or the
 * one that the caller's `allowHost` option names.
 */
export function checkTarget(caller: string, target: unknown, allowHost?: string): URL {
  const url = typeof target === 'string' && URL.canParse(target) ? new URL(target) : undefined;
  if (url === undefined || !['http:', 'https:'].includes(url.protocol)) {
    throw new TypeError(
      `${caller}() needs a URL such as 'http://127.0.0.1:3000', but got ${inspect(target, { depth: 0 })}.`,
    );
  }
  const allowed = typeof allowHost === 'string' ? allowHost.toLowerCase() : undefined;
  if (LOOPBACK.test(url.hostname) || url.hostname === allowed) return url;
  throw new Error(
    `${caller}() sends to loopback only, and ${url.hostname} is not loopback. ` +
      `If that host is yours to test, add { allowHost: '${url.hostname}' }.`,
  );
}
