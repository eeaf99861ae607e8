/** One comparison, made within one run. */
export interface Row {
  /** What was measured. */
  what: string;
  /** Kit's figure, with its unit. */
  kit: string;
  /** The peer's name and figure. */
  peer: string;
  ratio: number;
}

/** The default export of each file in `suites/`. */
export interface Suite {
  /** The heading of its section in docs/performance.md. */
  title: string;
  /** The workload and how it is timed, as Markdown. */
  method: string;
  run(): Promise<Row[]>;
}
