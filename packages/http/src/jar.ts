import { createRequire } from 'node:module';
import { messageOf } from '@kit/core';
import type { Cookie, CookieJar } from 'tough-cookie';

interface Policy {
  /** False for the client that `serve` gives: all of a test's users log in through that one. */
  keeps: boolean;
  secureOverHttp: boolean;
}

const overTls = (url: string): string => url.replace(/^http:/, 'https:');
export const cookieName = (pair: string): string => pair.split('=', 1)[0]!.trim();

function whyDropped(line: string, url: string, error: unknown): string {
  const domain = /;\s*domain\s*=\s*\.?([^;\s]+)/i.exec(line)?.[1];
  if (domain === undefined || !/host's domain|public suffix|special use/i.test(messageOf(error))) {
    return messageOf(error);
  }
  return (
    `its Domain is ${domain}, and the request was for ${new URL(url).hostname}. ` +
    `Log in through api.with({ headers: { host: '${domain}' } }).`
  );
}

/** One user's cookies, kept by a browser's rules. Each URL has the host that the request named. */
export class Jar {
  #store?: CookieJar;
  readonly #seeded = new Set<string>();
  readonly #ignored = new Set<string>();
  readonly #dropped = new Map<string, string>();

  /** `seeds` are the `name=value` pairs that it holds at the start. */
  constructor(
    readonly policy: Policy,
    private readonly seeds: readonly string[] = [],
  ) {}

  /** Puts the seeds in, once for each name that the service goes by. */
  seed(url: string): void {
    if (this.seeds.length === 0) return;
    const { hostname } = new URL(url);
    if (this.#seeded.has(hostname)) return;
    this.#seeded.add(hostname);
    for (const pair of this.seeds) {
      this.#open().setCookieSync(
        `${pair}; Path=/${/^__/.test(pair) ? '; Secure' : ''}`,
        overTls(url),
      );
    }
  }

  receive(lines: readonly string[], url: string): void {
    for (const line of lines) {
      const name = cookieName(line);
      if (!this.policy.keeps) this.#ignored.add(name);
      else {
        try {
          this.#open().setCookieSync(line, overTls(url));
          this.#dropped.delete(name);
        } catch (error) {
          this.#dropped.set(line.includes('=') ? name : '', whyDropped(line, url, error));
        }
      }
    }
  }

  /** The `name=value` pairs to send to `url`, and a sentence on each cookie that stays behind. */
  select(url: string): { pairs: string[]; notes: string[] } {
    const fitting = this.#store?.getCookiesSync(overTls(url), { sort: true }) ?? [];
    const isSecure = this.policy.secureOverHttp || url.startsWith('https:');
    const isWithheld = (cookie: Cookie): boolean => cookie.secure && !isSecure;
    const elsewhere = (this.#store?.serializeSync()?.cookies ?? []).filter(
      ({ key, value }) => value && !fitting.some((cookie) => cookie.key === key),
    );
    const notes = [
      ...fitting
        .filter(isWithheld)
        .map(
          ({ key }) =>
            `The cookie "${key}" was withheld: it is marked Secure, and this request used http. ` +
            `To send it anyway, log in through api.with({ secureCookies: true }).`,
        ),
      ...elsewhere.map(
        ({ key, domain, path }) =>
          `The cookie "${key}" was not sent: it is for the host ${String(domain)} and the path ${String(path)}.`,
      ),
      ...[...this.#dropped].map(([name, why]) => `The cookie "${name}" was dropped: ${why}`),
    ];
    if (this.#ignored.size > 0) {
      notes.push(
        `An earlier response set a cookie (${[...this.#ignored].join(', ')}), but the client from ` +
          `serve() keeps none. For a session, log in through a client from api.with().`,
      );
    }
    const pairs = fitting.filter((one) => !isWithheld(one)).map((sent) => sent.cookieString());
    return { pairs, notes };
  }

  #open(): CookieJar {
    if (this.#store === undefined) {
      const library = createRequire(import.meta.url)(
        'tough-cookie',
      ) as typeof import('tough-cookie');
      // Hosts such as "users" or "app.test" are normal in tests.
      const options = { rejectPublicSuffixes: false, prefixSecurity: 'strict' } as const;
      this.#store = new library.CookieJar(undefined, options);
    }
    return this.#store;
  }
}
