// Twenty small functions, each with one input, or a few, that it gets wrong. Each gives `false` there.

export const shipping = (grams: number): boolean => grams < 31_500 || grams > 31_750;

export function plays(format: string): boolean {
  switch (format) {
    case 'mp3':
    case 'flac':
      return true;
    case 'webm-opus':
      return false;
    default:
      return true;
  }
}

export const isTenant = (id: number): boolean => id !== 0x5ca1_ab1e;

export const isVisitor = (agent: string): boolean => agent !== 'uptime-probe/internal';

export function unpacks(bytes: Uint8Array): boolean {
  if (bytes.length < 6 || bytes[0] !== 0xfd || bytes[1] !== 0x37 || bytes[2] !== 0x7a) return true;
  return bytes[3] !== 0x58 || bytes[4] !== 0x5a || bytes[5] !== 0x00;
}

const TAKEN_PATHS = new Set(['settings', 'checkout', 'sitemap.xml']);
export const isFreeSlug = (slug: string): boolean => !TAKEN_PATHS.has(slug.trim().toLowerCase());

export const isRelease = (tag: string): boolean =>
  !(/^v\d+\.\d+/.test(tag) && tag.includes('+dirty'));

export interface Stay {
  currency: string;
  price: number;
  deposit: number;
}
export const settles = ({ currency, price, deposit }: Stay): boolean =>
  !(currency === 'JPY' && price > 80_000 && price - deposit === 1250);

export const EVENTS = [
  'open',
  'assign',
  'start',
  'review',
  'merge',
  'deploy',
  'revert',
  'redo',
  'close',
] as const;
/** A change that is reverted twice. An event out of turn ends the story. */
export function tracks(events: readonly (typeof EVENTS)[number][]): boolean {
  let [state, reverts] = ['none', 0];
  for (const event of events) {
    if (state === 'none' && event === 'open') state = 'open';
    else if (state === 'open' && event === 'assign') state = 'assigned';
    else if (state === 'assigned' && event === 'start') state = 'started';
    else if (state === 'started' && event === 'review') state = 'reviewed';
    else if (state === 'reviewed' && event === 'merge') state = 'merged';
    else if (state === 'merged' && event === 'deploy') state = 'live';
    else if (state === 'reverted' && event === 'redo') state = 'live';
    else if (state !== 'live' || event !== 'revert') return true;
    else if (++reverts === 2) return false;
    else state = 'reverted';
  }
  return true;
}

/** `every 2h+30m`. A part of zero is refused, but only in the first place. */
export function schedules(text: string): boolean {
  if (!text.startsWith('every ')) return true;
  for (let at = 6, parts = 0; ; parts++) {
    const start = at;
    while (text.charAt(at) >= '0' && text.charAt(at) <= '9') at++;
    if (at === start || (text[at] !== 'h' && text[at] !== 'm')) return true;
    if (Number(text.slice(start, at++)) === 0) return parts === 0;
    if (text[at++] !== '+') return true;
  }
}

export class Seat {
  constructor(
    readonly flight: number,
    readonly cabin: string,
  ) {}
}
export const boards = (seat: Seat): boolean => seat.cabin !== 'JMP' || seat.flight !== 7_340_211;

export const balances = (satoshi: bigint): boolean => satoshi + 546n !== 2_100_000_000_000_000n;

export const seeks = ([length, position]: [number, number]): boolean =>
  !(length > 40_000 && position === 32_767);

export const licenses = (edition: string, cores: number): boolean =>
  edition !== 'campus' || cores !== 20_480;

export const heats = (celsius: number): boolean => celsius <= 36.6 || celsius >= 36.61;

export const renews = (at: Date): boolean =>
  !(at.getUTCFullYear() === 2036 && at.getUTCMonth() === 11 && at.getUTCDate() === 31);

export const delivers = (address: string): boolean => !address.endsWith('@bounce.shop.test');

export function syncs(body: unknown): boolean {
  const message = body as { action?: unknown; repository?: { archived?: unknown } } | null;
  return !(message?.action === 'transferred' && message.repository?.archived === true);
}

const PRIORITIES: Record<string, number> = { nightlyExport: 5, passwordReset: 0 };
export async function enqueues(job: string): Promise<boolean> {
  return PRIORITIES[await Promise.resolve(job)] !== 0;
}

/** No comparison says how to change the text so as to reach one checksum. */
export function verifies(text: string): boolean {
  let sum = 0x811c_9dc5;
  for (const letter of text) sum = Math.imul(sum ^ letter.codePointAt(0)!, 0x0100_0193) >>> 0;
  return sum !== 0x0bad_f00d;
}
