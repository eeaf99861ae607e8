import { label } from '../run.js';
import type { Finding, Report } from './report.js';

const RARE = 0.05;

function percent(share: number): string {
  return share > 0 && share < 0.005 ? 'under 1%' : `${Math.round(share * 100)}%`;
}

/** What it is worth that a test never failed. */
function evidence(runs: number): string {
  const clean = runs === 1 ? '1 clean run misses' : `${runs} clean runs miss`;
  return `${clean} a ${percent(RARE)} flake ${percent((1 - RARE) ** runs)} of the time.`;
}

function summary({ tests }: Report): string {
  const verdicts = ['stable', 'flaky', 'order-dependent', 'broken'];
  const counts = verdicts.map(
    (verdict) => `${tests.filter((test) => test.verdict === verdict).length} ${verdict}`,
  );
  const fewest = tests.reduce(
    (least, { verdict, runs }) => (verdict === 'stable' ? Math.min(least, runs) : least),
    Infinity,
  );
  return `${counts.join(', ')}.${fewest === Infinity ? '' : ` ${evidence(fewest)}`}`;
}

function heading(test: Finding): [verdict: string, name: string] {
  return [
    test.verdict + (test.quarantined ? ' (quarantined)' : ''),
    (test.package ? `${test.package}: ` : '') + label(test),
  ];
}

function details({
  failures,
  runs,
  polluter,
  prerequisite,
  accomplices = [],
  error,
  command,
}: Finding): string[] {
  return [
    `Failed ${failures} of ${runs} runs (${percent(failures / runs)}).`,
    polluter && `Fails after: ${label(polluter)}`,
    prerequisite && `Passes only after: ${label(prerequisite)}`,
    ...accomplices.map((other) => `Together with: ${label(other)}`),
    error && `First error: ${error}`,
    command && `Repeat: ${command}`,
  ].flatMap((line) => (line ? [line] : []));
}

const unstable = ({ tests }: Report): Finding[] =>
  tests.filter(({ verdict }) => verdict !== 'stable');

export function asText(report: Report): string {
  const findings = unstable(report).map((test) =>
    [heading(test).join(': '), ...details(test)].join('\n').replaceAll('\n', '\n  '),
  );
  return (
    [...findings, ...report.problems.map((problem) => `problem: ${problem}`), summary(report)].join(
      '\n\n',
    ) + '\n'
  );
}

/** Names and errors go into code blocks, where nothing in them is markup. */
function codeBlock(text: string): string {
  const fence = '`'.repeat(
    (text.match(/`+/g) ?? []).reduce((longest, ticks) => Math.max(longest, ticks.length), 2) + 1,
  );
  return `${fence}text\n${text}\n${fence}`;
}

export function asMarkdown(report: Report): string {
  const findings = unstable(report).map((test) => {
    const [verdict, name] = heading(test);
    return `### ${verdict}\n\n${codeBlock([name, ...details(test)].join('\n'))}`;
  });
  const problems = report.problems.map((problem) => `### problem\n\n${codeBlock(problem)}`);
  return ['## Flaky tests', summary(report), ...findings, ...problems].join('\n\n') + '\n';
}
