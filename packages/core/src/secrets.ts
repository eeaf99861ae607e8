/** A stretch of text. `secret` is the name of the field, where it holds a secret's value. */
export interface Piece {
  text: string;
  secret?: string;
}

type Span = [start: number, end: number, name: string];

const SECRET_NAME = new RegExp(
  'passw(or)?d|passphrase|secret(?!ar)|credential|' +
    '(token|authorization|cookie|(api|access|private)key|session(id)?|signature|jwt)s?$|' +
    '^(x?auth|pwd|pass|otp|pin|cvv|cvc|sid)$',
);

/** Under such a name a number is a count, and only text is a secret. */
const PLURAL = /(token|cookie|key|session|signature)s$/;
const COUNT = new RegExp(
  '(^(num|min|count)|total|max|limit|remaining|used|active|prompt|completion|input|output|cached?|reasoning)' +
    '[a-z]*(token|cookie|key|session|signature)s$|(count|length)$',
);
const NUMBER = /^-?\d+(\.\d+)?$/;

const plain = (name: string): string => name.toLowerCase().replace(/%[\da-f]{2}|[^a-z\d]/g, '');

/** Whether a header, parameter or field of this name is taken to hold a secret, whatever its value. */
export function isSecretName(name: string): boolean {
  return SECRET_NAME.test(plain(name)) && !COUNT.test(plain(name));
}

function isSecret(name: string, value: string): boolean {
  if (!NUMBER.test(value)) return SECRET_NAME.test(plain(name));
  return isSecretName(name) && !(PLURAL.test(plain(name)) && value.length < 10);
}

function endOfString(text: string, start: number): number {
  let at = start + 1;
  while (at < text.length && text[at] !== '"') at += text[at] === '\\' ? 2 : 1;
  return Math.min(at, text.length);
}

/** Scans instead of parsing, so that broken JSON is masked too, and no other byte changes. */
function* inJson(text: string): Generator<Span> {
  const token = /["{}[\]:,]|-?\d[\d.eE+-]*/g;
  const colon = /\s*:/y;
  const outer: (string | undefined)[] = [];
  let secret: string | undefined;
  for (let found = token.exec(text); found !== null; found = token.exec(text)) {
    const { 0: sign, index } = found;
    if (sign === '{' || sign === '[') outer.push(secret);
    else if (sign === '}' || sign === ']') secret = outer.pop();
    else if (sign === ',') secret = outer.at(-1);
    else if (sign === '"') {
      const end = endOfString(text, index);
      const content = text.slice(index + 1, end);
      token.lastIndex = colon.lastIndex = end + 1;
      if (colon.test(text)) secret = SECRET_NAME.test(plain(content)) ? content : outer.at(-1);
      else if (secret !== undefined) yield [index + 1, end, secret];
    } else if (sign !== ':' && secret !== undefined && isSecret(secret, sign))
      yield [index, token.lastIndex, secret];
  }
}

function* matching(text: string, field: RegExp): Generator<Span> {
  for (const { 0: whole, 1: name = '', 2: value = '', index } of text.matchAll(field)) {
    const end = index + whole.length;
    if (isSecret(name, value)) yield [end - value.length, end, name];
  }
}

function spansOf(text: string): Iterable<Span> {
  if (/^\s*[{[]/.test(text)) return inJson(text);
  if (!text.startsWith('--')) return matching(text, /(?:^|[?&])([^?&=]*)=([^&]*)/g);
  return matching(
    text,
    /; name="([^"\r\n]*)"[^\r\n]*\r\n(?:[^\r\n]+\r\n)*\r\n([^]*?)(?=\r\n--|$)/g,
  );
}

/** Cuts JSON, a query string, a form or a multipart body around the values of its secret fields. */
export function splitSecrets(text: string): Piece[] {
  const pieces: Piece[] = [];
  let done = 0;
  for (const [start, end, secret] of spansOf(text)) {
    if (start === end) continue;
    pieces.push({ text: text.slice(done, start) }, { text: text.slice(start, end), secret });
    done = end;
  }
  return [...pieces, { text: text.slice(done) }];
}

/** Cuts a header's value in the same way. The scheme of a login is no secret. */
export function splitHeader(name: string, value: string): Piece[] {
  if (value === '' || !isSecret(name, value)) return splitSecrets(value);
  const scheme = /authorization$/i.test(name) ? (/^\w+ +(?=\S)/.exec(value)?.[0] ?? '') : '';
  return [{ text: scheme }, { text: value.slice(scheme.length), secret: name }];
}

/** The text, with `***` for the value of each secret field. */
export function maskSecrets(text: string): string {
  return splitSecrets(text)
    .map((piece) => (piece.secret === undefined ? piece.text : '***'))
    .join('');
}
