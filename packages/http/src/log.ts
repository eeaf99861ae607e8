import { isUtf8 } from 'node:buffer';
import { splitHeader } from '@kit/core';
import type { Exchange } from './exchange.js';
import { bodyText, heading, masker } from './failure.js';

function headerLines(sign: string, headers: object): string[] {
  return Object.entries(headers).flatMap(([name, values]) =>
    [values as unknown].flat().map((value) => {
      const pieces = splitHeader(name, String(value));
      return `${sign} ${name}: ${pieces.map(({ text, secret }) => (secret ? '***' : text)).join('')}`;
    }),
  );
}

/** Prints the exchanges of one request, if `KIT_HTTP_LOG` asks for that. */
export function log(exchanges: readonly Exchange[]): void {
  if (['', '0', 'false'].includes(process.env.KIT_HTTP_LOG ?? '')) return;
  const mask = masker(exchanges);
  for (const exchange of exchanges) {
    const { sent, response, notes } = exchange;
    const body = Buffer.from(sent.body ?? '');
    const lines = [
      heading(exchange),
      ...headerLines('>', sent.headers ?? {}),
      body.length > 0 &&
        `  ${isUtf8(body) ? bodyText(body.toString(), mask) : `${body.length} bytes`}`,
      ...headerLines('<', response?.headers ?? {}),
      response?.text && `  ${bodyText(response.text, mask)}`,
      ...notes,
    ];
    console.log(mask(lines.filter(Boolean).join('\n')));
  }
}
