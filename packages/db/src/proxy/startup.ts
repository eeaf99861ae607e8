import { CANCEL_CODE } from '../wire/backend.js';
import type { Settings } from '../wire/connect.js';
import { Fields, frame, int32, ProtocolError, typeOf } from '../wire/frames.js';
import type { Peer } from '../wire/peer.js';
import { PASSWORD_AHEAD } from './guest.js';

export interface Startup {
  user: string;
  database: string;
  password: string;
  settings: Settings;
}

/** Postgres's own limit on what it reads from a client that has not logged in. */
const STARTUP_LIMIT = 10_000;
const ENCRYPTION_REQUESTS = [80877103, 80877104];
const ASK_FOR_PASSWORD = frame('R', int32(3));

/** Reads the `options` parameter: `-c name=value` or `--name=value`, with backslash escapes. */
export function parseOptions(options: string): [name: string, value: string][] {
  const words = (options.match(/(?:\\.|[^\s\\])+/gs) ?? []).map((word) =>
    word.replace(/\\(.)/gs, '$1'),
  );
  const settings: [string, string][] = [];
  for (let at = 0; at < words.length; at++) {
    const word = words[at] === '-c' ? `-c${words[++at] ?? ''}` : words[at]!;
    const [, name, value] = /^-[c-]([^=]+)=(.*)$/s.exec(word) ?? [];
    if (name === undefined || value === undefined) {
      throw new ProtocolError(`"${word}" in options is not of the form -c name=value`);
    }
    settings.push([name.replaceAll('-', '_'), value]);
  }
  return settings;
}

function settingsOf({ options = '', ...named }: Record<string, string>): Settings {
  const all = [...parseOptions(options), ...Object.entries(named)];
  const settings = new Map(all.map(([name, value]) => [name.toLowerCase(), value]));
  // Nearly every driver sends this, and it changes nothing.
  if (/^'?utf-?8'?$/i.test(settings.get('client_encoding') ?? ''))
    settings.delete('client_encoding');
  return settings;
}

async function logIn(peer: Peer, version: number, fields: Fields): Promise<Startup | undefined> {
  if (version >> 16 !== 3) throw new ProtocolError('only version 3 of the protocol is spoken here');
  const pairs: [string, string][] = [];
  for (let name = fields.string(); name !== ''; name = fields.string())
    pairs.push([name, fields.string()]);
  const extensions = pairs.map(([name]) => name).filter((name) => name.startsWith('_pq_.'));
  if (version !== 3 << 16 || extensions.length > 0) {
    peer.out.add(frame('v', int32(3 << 16), int32(extensions.length), ...extensions));
  }
  const {
    user = '',
    database = user,
    replication,
    [PASSWORD_AHEAD]: password,
    ...rest
  } = Object.fromEntries(pairs.filter(([name]) => !extensions.includes(name)));
  if (replication !== undefined && !/^(false|off|no|0)$/.test(replication)) {
    throw new ProtocolError('replication connections are not supported');
  }
  if (password !== undefined) return { user, database, password, settings: settingsOf(rest) };
  peer.out.add(ASK_FOR_PASSWORD);
  peer.out.flush();
  const answer = await peer.next(undefined, STARTUP_LIMIT);
  if (answer === undefined) return undefined;
  if (typeOf(answer) !== 'p') throw new ProtocolError('a password was expected');
  return { user, database, password: new Fields(answer).string(), settings: settingsOf(rest) };
}

/** Reads how a connection opens: a login, a cancel request with its key, or nothing. */
export async function readStartup(peer: Peer): Promise<Startup | { cancel: string } | undefined> {
  for (let packets = 0; packets <= ENCRYPTION_REQUESTS.length; packets++) {
    const packet = await peer.next(undefined, STARTUP_LIMIT, false);
    if (packet === undefined) return undefined;
    const fields = new Fields(packet, 4);
    const code = fields.int32();
    if (code === CANCEL_CODE) return { cancel: fields.rest().toString('hex') };
    if (!ENCRYPTION_REQUESTS.includes(code)) return logIn(peer, code, fields);
    peer.out.add(Buffer.from('N'));
  }
  throw new ProtocolError('too many requests for encryption');
}
