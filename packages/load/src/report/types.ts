import type { Measured } from '../record/measured.js';

export interface Verdict {
  /** The threshold's name. */
  figure: string;
  /** The step, check, rate or trend that it is about. */
  of?: string;
  /** Set if it is about one of the scenario's own rates or trends. */
  metric?: 'rate' | 'trend';
  /** The steps that it leaves to their own threshold. */
  except?: string[];
  actual: number;
  allowed: number;
  passed: boolean;
}

export interface LoadReport extends Measured {
  format: 'kit-load/1';
  name: string;
  /** What was sent where, in words. */
  description: string;
  /** Milliseconds, without the warm-up. */
  duration: number;
  thresholds: Verdict[];
  /** Why the run failed, beside its thresholds. */
  problems: string[];
  passed: boolean;
}
