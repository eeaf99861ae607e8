// Charts as SVG. Only numbers and fixed labels go in, so nothing here needs escaping.
import type { Moment } from '../record/measured.js';
import type { LoadReport } from './types.js';
import { count, figure, ms } from './words.js';

const [WIDTH, HEIGHT, LEFT, RIGHT, TOP, BOTTOM] = [900, 250, 64, 872, 22, 220];

type Scale = (value: number) => number;

function scale(low: number, high: number, start: number, end: number): Scale {
  return (value) => Number((start + ((value - low) / (high - low)) * (end - start)).toFixed(1));
}

/** Round values from 0 to `most` or just beyond, in at most `steps` steps. */
function ticksTo(most: number, steps: number): number[] {
  const rough = (most || 1) / steps;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 5].find((each) => each * power >= rough) ?? 10);
  return Array.from({ length: Math.ceil((most || 1) / step) + 1 }, (_, i) => i * step);
}

/** Round values for a log scale, from `low` or just below to `high` or just beyond. */
function logTicks(low: number, high: number): number[] {
  const [first, last] = [Math.floor(Math.log10(low)), Math.ceil(Math.log10(high))];
  const digits = last - first > 4 ? [1] : [1, 2, 5];
  const all = Array.from({ length: last - first + 1 }, (_, i) =>
    digits.map((digit) => Number(`${digit}e${first + i}`)),
  ).flat();
  return all.filter((_, i) => (all[i + 1] ?? Infinity) > low && (all[i - 1] ?? 0) < high);
}

function chart(
  label: string,
  most: number,
  marks: [number, string][],
  draw: (y: Scale) => string,
): string {
  // Half a user or half a request is no round value.
  const ticks = ticksTo(most, Number.isInteger(most) ? Math.min(5, most || 1) : 5);
  const y = scale(0, ticks.at(-1)!, BOTTOM, TOP);
  const grid = ticks.map(
    (tick) =>
      `<path class="grid" d="M${LEFT} ${y(tick)}H${RIGHT}"/>` +
      `<text x="${LEFT - 8}" y="${y(tick) + 4}" text-anchor="end">${figure(tick)}</text>`,
  );
  const axis = marks.map(
    ([x, text]) => `<text x="${x}" y="${BOTTOM + 20}" text-anchor="middle">${text}</text>`,
  );
  return `<svg viewBox="0 0 ${WIDTH} ${HEIGHT}" role="img" aria-label="${label}">${grid.join('')}${axis.join('')}${draw(y)}</svg>`;
}

export function distributionChart({ distribution, latency }: LoadReport): string {
  if (distribution.length === 0) return '<p>No latencies were recorded.</p>';
  const ticks = logTicks(distribution[0]!.from, distribution.at(-1)!.to);
  const linear = scale(Math.log(ticks[0]!), Math.log(ticks.at(-1)!), LEFT, RIGHT);
  const x: Scale = (value) => linear(Math.log(Math.max(value, ticks[0]!)));
  const marks = ticks.map((tick): [number, string] => [x(tick), ms(tick)]);
  const most = Math.max(...distribution.map((bin) => bin.count));
  return chart('Latency distribution', most, marks, (y) => {
    const bars = distribution.map(({ from, to, count: n }) => {
      // The tail matters most, so a single request still shows.
      const height = Math.max(2, BOTTOM - y(n));
      const width = Math.max(1, x(to) - x(from) - 1);
      return (
        `<rect x="${x(from)}" y="${(BOTTOM - height).toFixed(1)}" width="${width.toFixed(1)}" height="${height.toFixed(1)}">` +
        `<title>${count(n)} from ${ms(from)} to ${ms(to)}</title></rect>`
      );
    });
    const lines = (['p50', 'p95', 'p99'] as const)
      .map((name) => ({ name, at: x(latency[name]) }))
      .filter(({ at }, i, all) => all.slice(i + 1).every((later) => later.at - at > 28))
      .map(
        ({ name, at }) =>
          `<path class="mark" d="M${at} ${TOP - 4}V${BOTTOM}"/><text x="${at}" y="${TOP - 9}" text-anchor="middle">${name}</text>`,
      );
    return [...bars, ...lines].join('');
  });
}

/** One line for each series. A slice with no value leaves a gap. */
export function timeChart(label: string, timeline: Moment[], series: (keyof Moment)[]): string {
  if (timeline.length === 0) return '<p>Nothing was sent.</p>';
  const [width, end] = [timeline[0]!.at, timeline.at(-1)!.at];
  const x = scale(0, end, LEFT, RIGHT);
  const marks = ticksTo(end / 1000, 10)
    .filter((second) => second * 1000 <= end)
    .map((second): [number, string] => [x(second * 1000), `${figure(second)} s`]);
  const values = timeline.flatMap((moment) => series.map((key) => moment[key] ?? 0));
  const most = values.reduce((a, b) => Math.max(a, b));
  const lineOf = (key: keyof Moment, y: Scale): string => {
    const path = timeline.map(({ at, [key]: value }, i) => {
      if (value === undefined) return '';
      const joined = timeline[i - 1]?.[key] !== undefined;
      return `${joined ? 'L' : 'M'}${x(at - width)} ${y(value)}H${x(at)}`;
    });
    return `<path class="line ${key}" d="${path.join('')}"/>`;
  };
  const legend = series.map((key) => `<span class="${key}">${key}</span>`).join('');
  const svg = chart(label, most, marks, (y) => series.map((key) => lineOf(key, y)).join(''));
  return `<p class="legend">${legend}</p>${svg}`;
}
