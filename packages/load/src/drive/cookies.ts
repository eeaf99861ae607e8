import type { IncomingHttpHeaders } from 'node:http';
import { CookieJar } from 'tough-cookie';
import type { PlannedRequest } from '../plan/request.js';

/** A cookie belongs to the host that the request names, which need not be the one that it goes to. */
function siteOf({ url, headers: { host } }: PlannedRequest): string {
  const { protocol, pathname } = new URL(url);
  const named = `${protocol}//${host}${pathname}`;
  return host !== undefined && URL.canParse(named) ? named : url;
}

/** One user's cookies. It costs nothing until a server sets one. */
export class Cookies {
  #jar?: CookieJar;

  /** The request with the user's cookies. One of the same name in its own header wins. */
  addedTo(request: PlannedRequest): PlannedRequest {
    const own = request.headers.cookie?.split(/;\s*/) ?? [];
    const kept = (this.#jar?.getCookiesSync(siteOf(request)) ?? [])
      .filter(({ key }) => !own.some((pair) => pair.startsWith(`${key}=`)))
      .map((cookie) => cookie.cookieString());
    if (kept.length === 0) return request;
    return { ...request, headers: { ...request.headers, cookie: [...own, ...kept].join('; ') } };
  }

  keep(request: PlannedRequest, { 'set-cookie': lines = [] }: IncomingHttpHeaders): void {
    for (const line of lines) {
      this.#jar ??= new CookieJar(undefined, { rejectPublicSuffixes: false });
      this.#jar.setCookieSync(line, siteOf(request), { ignoreError: true });
    }
  }
}

/** Gives each user's cookies. With a rate every start is a new user, so none are remembered. */
export function cookiesByUser(kind: string): (user: number) => Cookies {
  const all: Cookies[] = [];
  return (user) => (kind === 'rate' ? new Cookies() : (all[user] ??= new Cookies()));
}
