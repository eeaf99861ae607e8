/** Where the user's code called `callee`. An error made later, after an await, can point there. */
export interface CallSite {
  readonly stack?: string;
}

export function callSite(callee: (...args: never[]) => unknown): CallSite {
  const site = {};
  Error.captureStackTrace(site, callee);
  return site;
}

/** Gives `error` the frames of `site`, so that the runner shows the user's line. */
export function pointAt<E extends Error>(site: CallSite, error: E): E {
  const frames = site.stack?.split('\n').slice(1) ?? [];
  error.stack = [`${error.name}: ${error.message}`, ...frames].join('\n');
  return error;
}
