import type { ClientRequest } from 'node:http';
import { Exchange } from './exchange.js';
import { cookieName, type Jar } from './jar.js';

/** A request and the redirects that follow it. Gives each its Host and its cookies. */
export class Hops {
  readonly exchanges: Exchange[] = [];
  usesJar = true;
  #first?: { origin: string; host: string; cookies: string[] };

  constructor(private readonly jar: Jar) {}

  add(outgoing: ClientRequest, url: string): void {
    const { origin, protocol } = new URL(url);
    const first = (this.#first ??= {
      origin,
      host: String(outgoing.getHeader('host')),
      cookies: [outgoing.getHeader('cookie') ?? []].flat().join(';').split(/; */).filter(Boolean),
    });
    // superagent forgets the Host on a redirect, even one that stays with the service.
    if (origin === first.origin) outgoing.setHeader('Host', first.host);
    const named = `${protocol}//${String(outgoing.getHeader('host'))}`;
    const site = (URL.canParse(named) ? named : origin) + outgoing.path;

    if (origin === first.origin) this.jar.seed(site);
    const { pairs, notes } = this.usesJar ? this.jar.select(site) : { pairs: [], notes: [] };
    // Rebuilt for each hop, because a redirect may have changed the jar.
    const own = origin === first.origin ? first.cookies : [];
    const names = own.map(cookieName);
    const cookies = [...own, ...pairs.filter((pair) => !names.includes(cookieName(pair)))];
    if (cookies.length > 0) outgoing.setHeader('Cookie', cookies.join('; '));
    else outgoing.removeHeader('Cookie');

    this.exchanges.push(new Exchange(outgoing, origin, notes));
    outgoing.once('response', ({ headers }) => this.jar.receive(headers['set-cookie'] ?? [], site));
  }
}
