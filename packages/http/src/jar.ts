import { createRequire } from 'node:module';
import type { Cookie, CookieJar } from 'tough-cookie';

interface Policy {
  /** False for the client that `serve` gives: all of a test's users log in through that one. */
  keeps: boolean;
  secureOverHttp: boolean;
}

const overTls = (url: string): string => url.replace(/^http:/, 'https:');

/** One user's cookies, kept by a browser's rules. */
export class Jar {
  #store?: CookieJar;
  readonly #ignored = new Set<string>();

  constructor(readonly policy: Policy) {}

  seed(name: string, value: string, url: string): void {
    this.#open().setCookieSync(`${name}=${value}; Path=/`, overTls(url));
  }

  receive(lines: readonly string[], url: string): void {
    for (const line of lines) {
      if (this.policy.keeps) this.#open().setCookieSync(line, overTls(url), { ignoreError: true });
      else this.#ignored.add(line.split('=', 1)[0]!);
    }
  }

  /** The `name=value` pairs to send to `url`, and a sentence on each kind that stays behind. */
  select(url: string): { pairs: string[]; notes: string[] } {
    const all = this.#store?.getCookiesSync(overTls(url), { sort: true }) ?? [];
    const isSecure = this.policy.secureOverHttp || url.startsWith('https:');
    const isWithheld = (cookie: Cookie): boolean => cookie.secure && !isSecure;
    const notes = all
      .filter(isWithheld)
      .map(
        ({ key }) =>
          `The cookie "${key}" was withheld: it is marked Secure, and this request used http. ` +
          `To send it anyway, log in through api.with({ secureCookies: true }).`,
      );
    if (this.#ignored.size > 0) {
      notes.push(
        `An earlier response set a cookie (${[...this.#ignored].join(', ')}), but the client from ` +
          `serve() keeps none. For a session, log in through a client from api.with().`,
      );
    }
    const pairs = all.filter((cookie) => !isWithheld(cookie)).map((sent) => sent.cookieString());
    return { pairs, notes };
  }

  #open(): CookieJar {
    if (this.#store === undefined) {
      const library = createRequire(import.meta.url)(
        'tough-cookie',
      ) as typeof import('tough-cookie');
      // Hosts such as "users" or "app.test" are normal in tests.
      this.#store = new library.CookieJar(undefined, { rejectPublicSuffixes: false });
    }
    return this.#store;
  }
}
