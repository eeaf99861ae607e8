import * as fc from 'fast-check';
import { MOST_CASES, SEEDS, TIMED_CASES } from '../fuzz/hunt.js';
import { explored } from '../fuzz/project.js';
import { TARGETS, type Target } from '../fuzz/targets.js';
import { median } from '../measure.js';
import type { Row, Suite } from '../suite.js';

const NAMES = Object.keys(TARGETS);
/** The bugs that get a row of their own: some that take several steps, and one that nothing finds. */
const SHOWN = ['a file signature', 'a state machine', 'a parser', 'nested JSON', 'a checksum'];
const ROUNDS = 3;
const whole = (count: number): string => Math.round(count).toLocaleString('en-US');

async function plainCases(target: Target, seed: number): Promise<number> {
  const property = fc.asyncProperty(target.arbitrary, async (input) => target.holds(input));
  const { failed, numRuns } = await fc.check(property, {
    seed,
    numRuns: MOST_CASES,
    endOnFailure: true,
  });
  return failed ? numRuns : Infinity;
}

/** The median of an odd number of seeds, which is infinite if most of them found nothing. */
const middle = (cases: number[]): number => cases.toSorted((a, b) => a - b)[cases.length >> 1]!;

function showCases(cases: number[]): string {
  const found = cases.filter(Number.isFinite).length;
  const needed = Number.isFinite(middle(cases))
    ? whole(middle(cases))
    : `over ${whole(MOST_CASES)}`;
  return `${needed} (${found} of ${cases.length} seeds)`;
}

async function bugs(): Promise<Row[]> {
  const figures = explored<number | null>('cases', true).map((cases) => cases ?? Infinity);
  const rows: Row[] = [];
  let [byKit, byPeer] = [0, 0];
  for (const name of NAMES) {
    const [kit, peer] = [figures.splice(0, SEEDS.length), [] as number[]];
    for (const seed of SEEDS) peer.push(await plainCases(TARGETS[name]!, seed));
    if (Number.isFinite(middle(kit))) byKit++;
    if (Number.isFinite(middle(peer))) byPeer++;
    if (!SHOWN.includes(name)) continue;
    const ratio = Math.min(middle(kit), MOST_CASES) / Math.min(middle(peer), MOST_CASES);
    rows.push({
      what: `Cases for ${name}`,
      kit: showCases(kit),
      peer: `\`fc.check\` ${showCases(peer)}`,
      ratio,
    });
  }
  const found = {
    kit: `${byKit} of ${NAMES.length}`,
    peer: `\`fc.check\` ${byPeer} of ${NAMES.length}`,
  };
  return [
    {
      what: 'Share of the bugs found',
      ...found,
      ratio: byKit / NAMES.length,
    },
    ...rows,
  ];
}

function speed(): Row[] {
  const rounds = Array.from({ length: ROUNDS }, () =>
    [true, false].map((isGuided) => explored<number>('cost', isGuided)),
  );
  const rates = NAMES.map((name, at) => {
    const [kit, peer] = [0, 1].map(
      (side) => (1000 * TIMED_CASES) / median(rounds.map((round) => round[side]![at]!)),
    );
    return { name, kit: kit!, peer: peer! };
  });
  const mean = (side: 'kit' | 'peer'): number =>
    Math.exp(rates.reduce((sum, rate) => sum + Math.log(rate[side]), 0) / rates.length);
  const row = (what: string, kit: number, peer: number): Row => ({
    what,
    kit: whole(kit),
    peer: `unguided ${whole(peer)}`,
    ratio: kit / peer,
  });
  const worst = rates.reduce((a, b) => (a.kit / a.peer < b.kit / b.peer ? a : b));
  return [
    row('Cases a second, geometric mean', mean('kit'), mean('peer')),
    row(`Cases a second at worst (${worst.name})`, worst.kit, worst.peer),
  ];
}

export default {
  title: 'Guided fuzzing',
  method:
    `Twenty small functions have one planted bug each. They were written beside the guide, so other code may fare worse. ` +
    `Each gets ${whole(MOST_CASES)} cases from an empty cache, for each of ${SEEDS.length} seeds. A bug counts as found if most seeds find it. ` +
    `The cases needed are the median of the seeds, and their ratio takes a miss as ${whole(MOST_CASES)}. ` +
    `Speed is the processor time of the first ${whole(TIMED_CASES)} cases of exploring in vitest, with and without \`guided()\`, as the median of ${ROUNDS} runs.`,
  run: async () => [...speed(), ...(await bugs())],
} satisfies Suite;
