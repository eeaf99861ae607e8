/** One step of a path. No `key` means any key; `isDeep` means at any depth. */
export interface Step {
  key?: string;
  isDeep: boolean;
}

const QUOTED = String.raw`'((?:[^'\\]|\\[^])*)'|"((?:[^"\\]|\\[^])*)"`;
const STEP = new RegExp(
  String.raw`(\.\.?)([^.[\]\s*'"]+|\*)|(\.\.)?\[(?:(0|[1-9]\d*)|\*|${QUOTED})\]`,
  'y',
);

/** Parses the part of JSONPath that has keys, indexes, `*` and `..`. */
export function parsePath(path: string): Step[] {
  const steps: Step[] = [];
  const refuse = (at: number): Error =>
    new SyntaxError(
      `golden() cannot read the path ${JSON.stringify(path)} at character ${at + 1}. ` +
        `Paths look like $.user.id, $.items[0], $.items[*].id, $..id or $['a key'].`,
    );
  if (!path.startsWith('$')) throw refuse(0);
  for (let at = 1; at < path.length; at = STEP.lastIndex) {
    STEP.lastIndex = at;
    const match = STEP.exec(path);
    if (match === null) throw refuse(at);
    const [, dots, name, deep, index, single, double] = match;
    const quoted = (single ?? double)?.replace(/\\([^])/g, '$1');
    steps.push({
      key: name === '*' ? undefined : (name ?? index ?? quoted),
      isDeep: (dots ?? deep) === '..',
    });
  }
  return steps;
}

export function formatPath(keys: readonly (string | number)[]): string {
  const step = (key: string | number): string => {
    if (typeof key === 'number') return `[${key}]`;
    return /^[a-z_]\w*$/i.test(key) ? `.${key}` : `['${key.replace(/['\\]/g, '\\$&')}']`;
  };
  return `$${keys.map(step).join('')}`;
}

/** How far a walk down a value has come along one rule's path. */
export interface Cursor<Rule> {
  rule: Rule;
  rest: readonly Step[];
}

/** The cursors that go on into the child `key`. */
export function descend<Rule>(cursors: Cursor<Rule>[], key: string | number): Cursor<Rule>[] {
  if (cursors.length === 0) return cursors;
  const next: Cursor<Rule>[] = [];
  const add = (rule: Rule, rest: readonly Step[]): void => {
    if (!next.some((other) => other.rule === rule && other.rest.length === rest.length))
      next.push({ rule, rest });
  };
  for (const { rule, rest } of cursors) {
    const [step] = rest;
    if (step === undefined) continue;
    if (step.isDeep) add(rule, rest);
    if (step.key === undefined || step.key === String(key)) add(rule, rest.slice(1));
  }
  return next;
}
