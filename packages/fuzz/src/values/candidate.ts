/** An input, and the way to simpler ones. */
export interface Candidate<Input> {
  /** The input as it was made. */
  readonly value: Input;
  /** The input for one run, which may change it. Default: `value`. */
  forRun?(): Input;
  smaller(): Iterable<Candidate<Input>>;
}

export function inputOf<Input>(candidate: Candidate<Input>): Input {
  return candidate.forRun === undefined ? candidate.value : candidate.forRun();
}
