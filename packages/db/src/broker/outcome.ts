import type { Journal } from '../proxy/journal.js';
import type { Outcome } from './protocol.js';

export function outcomeOf(journal: Journal, hasFailed: boolean): Outcome {
  const { problems, notes, count } = journal;
  const statements = hasFailed || problems.size > 0 ? journal.statements() : [];
  return { problems: [...problems], notes: [...notes], statements, count };
}
