export type JsonPath = readonly PropertyKey[];

/** Such as `$.items[0]["unit price"]`. */
export function formatPath(path: JsonPath): string {
  const steps = path.map((key) => {
    if (typeof key === 'number') return `[${key}]`;
    const name = String(key);
    return /^[A-Za-z_$][\w$]*$/.test(name) ? `.${name}` : `[${JSON.stringify(name)}]`;
  });
  return `$${steps.join('')}`;
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return Object.prototype.toString.call(value) === '[object Object]';
}

const MOST_LINES = 20;

/** A heading, and under it a line for each finding. */
export function listing(heading: string, lines: readonly string[]): string {
  const more = lines.length > MOST_LINES ? [`and ${lines.length - MOST_LINES} more`] : [];
  return [heading, ...lines.slice(0, MOST_LINES), ...more].join('\n  ');
}
