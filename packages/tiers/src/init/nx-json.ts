import { applyEdits, modify, parse, type ParseError } from 'jsonc-parser';

const PLUGIN = '@kit/tiers/nx';

/** Adds the plugin to the text of nx.json. Comments and the rest stay as they are. */
export function withPlugin(text: string): string {
  const errors: ParseError[] = [];
  const config = parse(text.replace(/^\uFEFF/, ' '), errors, { allowTrailingComma: true }) as {
    plugins?: unknown;
  } | null;
  const plugins = config?.plugins ?? [];
  if (errors.length > 0 || !Array.isArray(plugins)) {
    const line = text.slice(0, errors[0]?.offset ?? text.indexOf('"plugins"')).split('\n').length;
    throw new Error(
      `nx.json:${line}: this is not a valid Nx config. Mend it, and run the generator again.`,
    );
  }
  if (
    plugins.some(
      (each: { plugin?: string } | string) =>
        (typeof each === 'string' ? each : each.plugin) === PLUGIN,
    )
  )
    return text;
  const indent = /^[ \t]+/m.exec(text)?.[0] ?? '  ';
  const formattingOptions = { insertSpaces: !indent.includes('\t'), tabSize: indent.length };
  return applyEdits(text, modify(text, ['plugins', -1], PLUGIN, { formattingOptions }));
}
