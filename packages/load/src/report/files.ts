import { appendFileSync, existsSync, mkdirSync, readFileSync, statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { configLines, failureLine, goName, resultLine } from '@kit/bench/internal';
import { checkOptions, writeAtomically } from '@kit/core';
import type { LoadOptions } from '../plan/options.js';
import { wrong } from '../plan/values.js';
import { HTML_MARK, htmlPage } from './html.js';
import type { Figures } from '../record/measured.js';
import type { LoadReport } from './types.js';

type Out = NonNullable<LoadOptions['out']>;

const IS_OURS: Record<keyof Out, (text: string) => boolean> = {
  json: (text) => /"format":\s*"kit-load\//.test(text),
  html: (text) => text.includes(HTML_MARK),
  bench: (text) => /^(--- FAIL: )?Benchmark\S/m.test(text),
};

/** Refuses, before the run, a path that holds something else. */
export function checkOut(out: Out): void {
  checkOptions('"out" of load', out, Object.keys(IS_OURS));
  const taken = new Set<string>();
  for (const kind of Object.keys(out) as (keyof Out)[]) {
    const path = out[kind];
    if (path === undefined) continue;
    if (typeof path !== 'string' || path === '' || taken.has(resolve(path))) {
      throw wrong(`out.${kind}`, 'a path of its own', path);
    }
    taken.add(resolve(path));
    if (!existsSync(path)) continue;
    const stats = statSync(path);
    if (stats.isFile() && (stats.size === 0 || IS_OURS[kind](readFileSync(path, 'utf8')))) continue;
    throw new Error(`${path} is not a file that load() wrote. Give "out.${kind}" another path.`);
  }
}

function sampleLine(name: string, { requests, latency, throughput, errorRate }: Figures): string {
  if (requests.planned === 0) return '';
  return resultLine(name, requests.planned, {
    // With no response there is no latency, and a 0 would read as a gain.
    ...(latency.max > 0 && {
      'p50-ns': latency.p50 * 1e6,
      'p95-ns': latency.p95 * 1e6,
      'p99-ns': latency.p99 * 1e6,
    }),
    'req/s': throughput,
    'errors/req': errorRate,
  });
}

function benchText(report: LoadReport): string {
  const name = goName(`Load/${report.name.replaceAll(' > ', '/')}`);
  const steps = Object.entries(report.steps).map(([step, figures]) =>
    sampleLine(goName(`${name}/${step}`), figures),
  );
  const failure = report.passed ? '' : failureLine(name);
  return [configLines(), sampleLine(name, report), ...steps, failure].join('');
}

export function writeOut({ json, html, bench }: Out, report: LoadReport): void {
  if (json !== undefined) writeAtomically(json, `${JSON.stringify(report, null, 2)}\n`);
  if (html !== undefined) writeAtomically(html, htmlPage(report));
  if (bench === undefined) return;
  mkdirSync(dirname(bench), { recursive: true });
  // One append, so that runs in several processes lose none of each other's samples.
  appendFileSync(bench, `${existsSync(bench) ? '\n' : ''}${benchText(report)}`);
}
