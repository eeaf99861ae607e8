import { isUtf8 } from 'node:buffer';
import { mkdtempSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { splitHeader, splitSecrets, type Piece } from './secrets.js';
import { shellWord } from './shell.js';

/** A request as it was sent. */
export interface SentRequest {
  method: string;
  url: string;
  headers?: Record<string, string | number | readonly string[] | undefined>;
  body?: string | Uint8Array;
  /** The server's certificate was not checked. */
  insecure?: boolean;
}

/** A longer body would drown the failure, and soon pass the limit on a shell's arguments. */
const LONGEST_INLINE_BODY = 4096;
const SET_BY_CURL = ['connection', 'content-length', 'transfer-encoding'];
const UNPRINTABLE = /[\p{C}\u2028\u2029]/u;

/** A format that makes printf write these bytes, given as Latin-1. */
function printfFormat(bytes: string): string {
  const octal = (byte: string): string => `\\${byte.charCodeAt(0).toString(8).padStart(3, '0')}`;
  return bytes.replace(/[^ -~]|[%\\']|^-/g, octal);
}

/** Names a shell variable for each secret. The prefix keeps `pwd` from becoming the shell's PWD. */
class Variables {
  readonly values = new Map<string, string>();

  for({ secret = '', text }: Piece): string {
    const base = `SECRET_${secret.toUpperCase().replace(/[^A-Z\d]+/g, '_')}`.slice(0, 60);
    let name = base;
    for (let n = 2; (this.values.get(name) ?? text) !== text; n++) name = `${base}_${n}`;
    this.values.set(name, text);
    return `"$${name}"`;
  }

  /** One shell word. */
  word(pieces: Piece[], encoding: BufferEncoding = 'utf8'): string {
    const literal = (text: string): string => {
      if (!UNPRINTABLE.test(text) && (encoding === 'utf8' || /^[ -~]*$/.test(text))) {
        return shellWord(text);
      }
      return `"$(printf '${printfFormat(Buffer.from(text, encoding).toString('latin1'))}')"`;
    };
    const words = pieces
      .filter(({ text }) => text !== '')
      .map((piece) => (piece.secret === undefined ? literal(piece.text) : this.for(piece)));
    return words.join('');
  }
}

function urlPieces(url: string): Piece[] {
  const login = /^(\w+:\/\/[^/:@]*:)([^/@]+)(@[^]*)$/.exec(url);
  if (login === null) return splitSecrets(url);
  const [, before = '', text = '', after = ''] = login;
  return [{ text: before }, { text, secret: 'password' }, ...splitSecrets(after)];
}

function headerArguments({ headers = {}, url }: SentRequest, variables: Variables): string[] {
  return Object.entries(headers).flatMap(([name, values = []]) => {
    const known = name.toLowerCase();
    if (SET_BY_CURL.includes(known)) return [];
    if (known === 'host' && url.includes(`//${String(values)}/`)) return [];
    if (known === 'accept-encoding' && values === 'gzip, deflate') return ['--compressed'];
    return [values].flat().map((value) => {
      // To curl, "Name:" removes a header, and "Name;" sends it empty.
      if (value === '') return `-H ${shellWord(`${name};`)}`;
      const [first, ...rest] = splitHeader(name, String(value));
      return `-H ${variables.word([{ text: `${name}: ${first!.text}` }, ...rest], 'latin1')}`;
    });
  });
}

/** What goes before curl, and what goes among its arguments. */
function bodyArguments(body: Buffer, variables: Variables): [pipe: string, data: string] {
  if (body.length > LONGEST_INLINE_BODY) {
    const file = join(mkdtempSync(join(tmpdir(), 'kit-request-')), 'body');
    writeFileSync(file, body);
    return ['', `--data-binary ${shellWord(`@${file}`)}`];
  }
  if (isUtf8(body) && !UNPRINTABLE.test(body.toString())) {
    return ['', `--data-raw ${variables.word(splitSecrets(body.toString()))}`];
  }
  const pieces = splitSecrets(body.toString('latin1'));
  const format = pieces.map(({ text, secret }) => (secret ? '%s' : printfFormat(text))).join('');
  const secrets = pieces.filter(({ secret }) => secret).map((piece) => ` ${variables.for(piece)}`);
  return [`printf '${format}'${secrets.join('')} | `, '--data-binary @-'];
}

/**
 * One line for a POSIX shell that repeats the request. Each secret becomes a variable such as
 * `$SECRET_PASSWORD`. A body over 4 KiB is saved in a private temporary folder, which the line names.
 */
export function curlLine(request: SentRequest): string {
  const { method, url, headers = {}, body = '' } = request;
  const variables = new Variables();
  const words = ['curl', method === 'HEAD' ? '--head' : `-i -X ${shellWord(method)}`];
  if (request.insecure) words.push('--insecure');
  if (/[[\]{}]/.test(url)) words.push('--globoff');
  if (/\/\.\.?(\/|\?|$)/.test(url)) words.push('--path-as-is');
  words.push(variables.word(urlPieces(url)), ...headerArguments(request, variables));
  if (body.length === 0) return words.join(' ');

  // Left alone, curl would call the body a form.
  if (!Object.keys(headers).some((name) => /^content-type$/i.test(name))) {
    words.push('-H Content-Type:');
  }
  const [pipe, data] = bodyArguments(Buffer.from(body), variables);
  return `${pipe}${words.join(' ')} ${data}`;
}
