import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Row, Suite } from '../suite.js';

/** The times of one benchmark in one run. */
interface Samples {
  run: number;
  name: string;
  times: number[];
}
type Pair = [Samples, Samples];
interface Output {
  tables: { rows: { change: { significant: boolean } }[] }[];
  gate: { regressions: unknown[] };
}

const COMMAND = fileURLToPath(new URL('../bin/kit-bench.js', import.meta.resolve('@kit/bench')));
const WORKLOAD = fileURLToPath(new URL('../gate/workload.js', import.meta.url));
const BUDGET_MS = 170_000;

function kitBench(allowed: number[], ...args: string[]): string {
  const options = { encoding: 'utf8', maxBuffer: 2 ** 26 } as const;
  const { status, stdout, stderr } = spawnSync(process.execPath, [COMMAND, ...args], options);
  if (status === null || !allowed.includes(status)) throw new Error(stderr);
  return stdout;
}

function sample(): Samples[] {
  const start = performance.now();
  const all: Samples[] = [];
  for (let run = 0; run < 2 || ((performance.now() - start) / run) * (run + 1) < BUDGET_MS; run++) {
    const lines = kitBench([0], 'run', WORKLOAD)
      .split('\n')
      .map((line) => line.split('\t'));
    for (const name of ['A', 'B', 'C', 'Slow']) {
      const own = lines.filter(([first]) => first === `Benchmark${name}`);
      all.push({ run, name, times: own.map((fields) => parseFloat(fields[2]!)) });
    }
  }
  return all;
}

/** One call of the gate, in which each pair is a benchmark of its own. */
function gate(pairs: Pair[]): Output {
  const folder = mkdtempSync(join(tmpdir(), 'kit-gate-'));
  try {
    const files = ([0, 1] as const).map((side) => {
      const lines = pairs.flatMap((pair, i) =>
        pair[side].times.map((ns) => `BenchmarkP${i} 1 ${ns} ns/op`),
      );
      writeFileSync(join(folder, `${side}.txt`), lines.join('\n'));
      return join(folder, `${side}.txt`);
    });
    return JSON.parse(
      kitBench([0, 1], 'compare', ...files, '--fail-above=20%', '--format=json'),
    ) as Output;
  } finally {
    rmSync(folder, { recursive: true });
  }
}

function failures(what: string, pairs: Pair[]): Row {
  const failed = gate(pairs).gate.regressions.length;
  const singles = pairs.flatMap(([a, b]) => a.times.flatMap((x) => b.times.map((y) => y / x)));
  const share = singles.filter((ratio) => ratio >= 1.2).length / singles.length;
  const peer = `one sample against one: ${(share * 100).toFixed(1)}%`;
  return { what, kit: `${failed} of ${pairs.length}`, peer, ratio: failed / pairs.length };
}

function differences(pairs: Pair[]): Row {
  const shown = gate(pairs).tables[0]!.rows.filter(({ change }) => change.significant).length;
  return {
    what: 'Three identical functions: pairs that show a difference',
    kit: `${shown} of ${pairs.length}`,
    peer: 'chance: 5%',
    ratio: shown / pairs.length,
  };
}

export default {
  title: 'The benchmark gate',
  method:
    '`kit-bench run` with its defaults, as often as fits in three minutes, on three identical JSON ' +
    'round trips and one that does 30% more of them. Every pairing of their sets of 10 samples goes ' +
    'through `--fail-above 20%`, on time alone; memory would give the slow one away every time. ' +
    '"Taking turns" pairs sets from one run, and "run by run" from two. Pairings share samples, so ' +
    "they are not independent trials. Here the ratio is Kit's rate.",
  async run() {
    const all = sample();
    const pairs = (isSlow: boolean, isOneRun: boolean): Pair[] =>
      all
        .flatMap((a) => all.map((b): Pair => [a, b]))
        .filter(([a, b]) => a !== b && a.name !== 'Slow' && (b.name === 'Slow') === isSlow)
        .filter(([a, b]) => (a.run === b.run) === isOneRun);
    return [
      differences(pairs(false, true).filter(([a, b]) => a.name < b.name)),
      failures('False alarms, taking turns', pairs(false, true)),
      failures('False alarms, run by run', pairs(false, false)),
      failures('A 30% slowdown caught, taking turns', pairs(true, true)),
      failures('A 30% slowdown caught, run by run', pairs(true, false)),
    ];
  },
} satisfies Suite;
