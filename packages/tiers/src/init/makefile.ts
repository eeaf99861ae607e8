const INCLUDE = /^\s*-?include\s+kit\.mk\s*$/m;

function targetsIn(makefile: string): string[] {
  return [...makefile.matchAll(/^([\w.-][\w. -]*?) *::?(?!=)/gm)].flatMap(([, names = '']) =>
    names.split(/ +/),
  );
}

/** Kit's rules, without those that the workspace's own Makefile already has. */
export function withoutClashes(rules: string, makefile: string): { text: string; left: string[] } {
  const own = new Set(targetsIn(makefile).filter((name) => !name.startsWith('.')));
  const paragraphs = rules.split('\n\n');
  const clashes = (paragraph: string): string[] =>
    targetsIn(paragraph).filter((name) => own.has(name));
  return {
    text: `${paragraphs
      .filter((each) => clashes(each).length === 0)
      .join('\n\n')
      .trimEnd()}\n`,
    left: paragraphs.flatMap(clashes),
  };
}

/** At the end, so that the Makefile's first target stays its default. */
export function withInclude(makefile: string): string {
  if (INCLUDE.test(makefile)) return makefile;
  return makefile === ''
    ? 'include kit.mk\n'
    : `${makefile}${makefile.endsWith('\n') ? '' : '\n'}\ninclude kit.mk\n`;
}
