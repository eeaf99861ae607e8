import { randomBytes } from 'node:crypto';

export function newSecret(): string {
  return randomBytes(16).toString('hex');
}

/** A URL without its password. It works on text that does not parse, as errors must show that too. */
export function maskUrl(url: string): string {
  return url
    .replace(/^((?:(?:postgres|redis)\w*:\/+)?[^:@]*):.*@/s, '$1:***@')
    .replace(/(password\s*=\s*)('[^']*'|[^&\s]*)/gi, '$1***');
}

/** Text, such as a log, without the password of `url`. */
export function maskText(text: string, url: string): string {
  const password = URL.canParse(url) ? new URL(url).password : '';
  return password === '' ? text : text.replaceAll(password, '***');
}
