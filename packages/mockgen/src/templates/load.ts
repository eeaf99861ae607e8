import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { messageOf, refuse } from '@kit/core';
import type { Setting } from '../config/keys.js';
import type { Template } from '../model/types.js';
import { textOf, ts } from '../source/compiler.js';
import { funcsTemplate } from './funcs.js';
import { mockTemplate } from './mock.js';

function checkSyntax(code: string): void {
  const { diagnostics: [error] = [] } = ts.transpileModule(code, { reportDiagnostics: true });
  if (error === undefined) return;
  const line = code.split('\n')[code.slice(0, error.start).split('\n').length - 1];
  throw new Error(`its code does not parse. ${textOf(error)}\n  ${line}`);
}

/** The template that a setting names. A custom one is held to giving code that parses. */
export function templateOf({ value, base, where }: Setting<string>): Template {
  if (value === 'mock') return mockTemplate;
  if (value === 'funcs') return funcsTemplate;
  const path = resolve(base, value);
  if (!existsSync(path)) refuse(where, `there is no template ${value}.`);
  return async (file) => {
    try {
      const module = (await import(pathToFileURL(path).href)) as { default?: unknown };
      if (typeof module.default !== 'function')
        throw new Error('its default export must be a function.');
      const code: unknown = await (module.default as Template)(file);
      if (typeof code !== 'string')
        throw new Error(`it must return a string, and not ${typeof code}.`);
      checkSyntax(code);
      return code.replace(/\r\n?/g, '\n');
    } catch (error) {
      return refuse(where, `the template ${value} failed: ${messageOf(error)}`);
    }
  };
}
