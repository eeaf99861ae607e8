import { checkOptions } from '@kit/core';
import type { LoadOptions } from './options.js';
import { durationOf, numberIn, wrong } from './values.js';

export interface Ramp {
  duration: number;
  from: number;
  to: number;
}

/** How much load there is, over time. */
export interface Shape {
  kind: 'rate' | 'users' | 'connections';
  ramps: Ramp[];
  duration: number;
  warmUp: Ramp;
}

export const MOST_AT_ONCE = 10_000;
const HIGHEST_RATE = 1_000_000;
const KINDS = ['rate', 'users', 'connections'] as const;

function levelOf(kind: Shape['kind'], option: string, value: unknown): number {
  if (kind === 'rate') return numberIn(option, value, 0, HIGHEST_RATE);
  if (!Number.isInteger(value)) throw wrong(option, 'a whole number', value);
  return numberIn(option, value, 0, MOST_AT_ONCE);
}

function kindOf(options: LoadOptions): Shape['kind'] {
  const { stages = [] } = options;
  if (!Array.isArray(options.stages ?? [])) throw wrong('stages', 'an array', stages);
  for (const stage of stages) checkOptions('A stage of load', stage, ['duration', 'rate', 'users']);
  const sources: Partial<Record<Shape['kind'], number>>[] = [options, ...stages];
  const kinds = KINDS.filter((kind) => sources.some((source) => source[kind] !== undefined));
  if (kinds.length === 1) return kinds[0]!;
  throw new TypeError(
    `load() needs one of rate, users and connections, but got ${kinds.join(' and ') || 'none'}. ` +
      `For example: { rate: 100, duration: '30s' }.`,
  );
}

export function shapeOf(options: LoadOptions): Shape {
  const kind = kindOf(options);
  const { stages, scenario } = options;
  if (kind === 'connections' && (stages !== undefined || scenario !== undefined)) {
    throw new TypeError('load() takes no stages or scenario with "connections". Use "users".');
  }
  if (stages !== undefined && options.duration !== undefined) {
    throw new TypeError('load() lasts as long as its stages. Remove "duration".');
  }
  let level = levelOf(kind, kind, options[kind] ?? 0);
  const ramps = stages?.map((stage, i): Ramp => {
    const from = level;
    level = levelOf(kind, `stages[${i}].${kind}`, stage[kind as 'rate' | 'users']);
    return { duration: durationOf(`stages[${i}].duration`, stage.duration), from, to: level };
  }) ?? [{ duration: durationOf('duration', options.duration), from: level, to: level }];

  const first = ramps.find(({ duration, from, to }) => duration > 0 && from + to > 0);
  if (first === undefined) {
    throw new RangeError(`load() would send nothing. Give a duration and ${kind} above 0.`);
  }
  const warm = first.from || first.to;
  return {
    kind,
    ramps,
    duration: ramps.reduce((sum, ramp) => sum + ramp.duration, 0),
    warmUp: { duration: durationOf('warmUp', options.warmUp ?? 0), from: warm, to: warm },
  };
}
