const GOAL = 90;

/**
 * Stryker counts a timeout as a kill, so a busy machine would raise its score. Here only a failed
 * test kills, or an endless loop that Stryker has found by counting its turns.
 */
function outcomeOf({ status, statusReason = '' }) {
  if (status === 'Killed')
    return /^(Test|Hook) timed out/.test(statusReason) ? 'Timeout' : 'Killed';
  return status === 'Timeout' && statusReason.startsWith('Hit limit reached') ? 'Killed' : status;
}

const isKilled = (mutant) => outcomeOf(mutant) === 'Killed';
const percentOf = (mutants) => (100 * mutants.filter(isKilled).length) / mutants.length;

function scoreLine(name, mutants) {
  const percent = (Math.floor(percentOf(mutants) * 10) / 10).toFixed(1);
  return `${percent.padStart(5)}%  ${mutants.filter(isKilled).length} of ${mutants.length}  ${name}`;
}

const brief = (code) => code.replace(/\s+/g, ' ').replace(/(?<=^.{50}).{4,}/, '...');

function survivorLine(mutant, text) {
  const { start, end } = mutant.location;
  const lines = text.split('\n').slice(start.line - 1, end.line);
  lines.push(lines.pop().slice(0, end.column - 1));
  const change = `${brief(lines.join(' ').slice(start.column - 1))}  ->  ${brief(mutant.replacement)}`;
  return `${mutant.file}:${start.line}  ${outcomeOf(mutant)}  ${change}`;
}

/**
 * What to print about Stryker's results, and why the run fails if it does. `texts` maps each file
 * that was asked for to its source. An incremental run also gives the results of others.
 */
export function score(texts, results) {
  const mutants = results
    .filter(({ file }) => texts.has(file))
    .sort((a, b) => a.location.start.line - b.location.start.line);
  const byFile = [...texts.keys()].map((file) => [file, mutants.filter((m) => m.file === file)]);
  const survivors = byFile.flatMap(([, own]) => own.filter((mutant) => !isKilled(mutant)));
  const lines = survivors.map((mutant) => survivorLine(mutant, texts.get(mutant.file)));
  const [unreached] = byFile.find(([, own]) => !own.some(isKilled)) ?? [];
  if (unreached !== undefined) {
    const problem =
      `No mutant of ${unreached} was killed. Either it has no code, or no test imports its ` +
      'source: an import of @kit/* gets the bundle, which has no mutants.';
    return { lines, problem };
  }
  lines.push(
    '',
    ...byFile.map(([file, own]) => scoreLine(file, own)),
    scoreLine('in all', mutants),
  );
  if (percentOf(mutants) >= GOAL) return { lines };
  const problem = `The score is under ${GOAL}%. Test what the survivors change, or delete code that has no effect.`;
  return { lines, problem };
}
