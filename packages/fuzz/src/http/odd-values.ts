import type { Json } from './json.js';

/** The edges of 16-, 32- and 64-bit integers and of doubles. */
export const NUMBERS = [
  '0',
  '-1',
  '1',
  '-0',
  '0.5',
  '32768',
  '2147483647',
  '2147483648',
  '-2147483649',
  '4294967296',
  '9007199254740993',
  '9223372036854775808',
  '1e21',
  '1e308',
  '1e999',
  '5e-324',
];

export const TEXTS = [
  '',
  ' ',
  '\0',
  '\r\n',
  '\ud800',
  '\uffff',
  '\u202e',
  '\u200b',
  'e\u0301',
  'İß',
  '😀',
  '１２',
  "'",
  '"',
  '\\',
  '%',
  '%s{0}$1',
  '<a>',
  'null',
  'NaN',
  '-1',
  '__proto__',
  'constructor',
  '0000-00-00',
  'a'.repeat(256),
  'a'.repeat(3000),
];

/** Put before and after a valid string, so that it still passes a loose check of its form. */
export const AFFIXES = ['\0', '\udc00', ' ', '\n', '😀', "'", 'a'.repeat(300)];

const literals = (all: string[]): Json[] => all.map((literal) => ({ literal }));

export const VALUES: Json[] = [
  ...literals(['true', 'false', '[]', '{}', '[null]', '{"a":null}', ...NUMBERS]),
  ...TEXTS.map((text) => ({ text })),
  { text: 'a'.repeat(70_000) },
  { literal: '['.repeat(5000) + ']'.repeat(5000) },
];

export const EXTRA_FIELDS: [string, Json][] = [
  ['extra', { literal: '1' }],
  ['id', { literal: '-1' }],
  ['', { literal: 'null' }],
  ['\0', { text: '\0' }],
  ['__proto__', { literal: 'null' }],
  ['constructor', { literal: 'null' }],
  ['toString', { literal: 'null' }],
  ['length', { literal: '-1' }],
];

/** Escapes that are cut short, or that decode to no valid text. */
export const BROKEN_ESCAPES = ['%', '%zz', '%ff', '%c0%80', '%ed%a0%80', '%2500'];

export const CONTENT_TYPES = [
  '',
  'text/plain',
  'application/x-www-form-urlencoded',
  'multipart/form-data',
  'application/json; charset=utf-16',
  'application/json; charset=unknown',
];

export function brokenJson(text: string): string[] {
  const cut = text.slice(0, -1);
  return [
    '',
    ' ',
    '{',
    'undefined',
    'NaN',
    '\0',
    cut,
    text.slice(0, text.length >> 1),
    `${cut},${text.at(-1)}`,
    `${text}${text}`,
    `\uFEFF${text}`,
    text.replaceAll('"', "'"),
  ];
}

export function brokenForm(text: string): string[] {
  const escapes = BROKEN_ESCAPES.flatMap((escape) => [text + escape, `${text}&${escape}=1`]);
  return ['', '&', '=', text.replaceAll('=', ''), `${text}&${text}`, `${text}&a[=1`, ...escapes];
}
