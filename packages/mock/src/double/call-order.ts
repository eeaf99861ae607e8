interface Counter {
  (): void;
  mock: { invocationCallOrder: number[] };
  mockClear(): void;
}

/** Where vitest keeps its exports for `import.meta.vitest`. An import would fail under other runners. */
type Globals = { __vitest_index__?: { vi?: { fn?: () => Counter } } };

let counter: Counter | null | undefined;

/** Takes a number from the count that all `vi.fn()` share. Undefined where there is no such count. */
export function nextCallOrder(): number | undefined {
  if (counter === undefined) counter = (globalThis as Globals).__vitest_index__?.vi?.fn?.() ?? null;
  if (counter === null) return undefined;
  counter();
  const order = counter.mock.invocationCallOrder;
  const number = order.at(-1);
  if (order.length >= 100) counter.mockClear();
  return number;
}
