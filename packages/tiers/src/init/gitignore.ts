const OUTPUTS = ['reports', 'coverage'];
const SOURCE = /\.(tsx?|[cm]ts)$|(^|\/)(package|project)\.json$/;

const MANIFEST = /^(.+\/)[^/]+\/(?:package|project)\.json$/;

/** Where a project of that name would be made. Nx does not see one that git ignores. */
function homesOfProjects(files: readonly string[]): string[] {
  const all = new Set(files);
  return files
    .flatMap((file) => MANIFEST.exec(file)?.[1] ?? [])
    .filter((home) => !all.has(`${home}package.json`) && !all.has(`${home}project.json`));
}

/** Ignores what Kit's commands write. Source often has a folder of the same name, which must stay in git. */
export function withOutputsIgnored(text: string, files: readonly string[]): string {
  const lines = OUTPUTS.flatMap((name) => {
    if (new RegExp(`^(\\*\\*/)?${name}/?\\s*$`, 'm').test(text)) return [];
    const inUse = files
      .filter((file) => SOURCE.test(file))
      .flatMap((file) => new RegExp(`^(.*/)?${name}/`).exec(file)?.[0] ?? [])
      .concat(homesOfProjects(files).map((home) => `${home}${name}/`))
      .filter((folder) => !/(^|\/)src\//.test(folder))
      .map((folder) => `!/${folder.replace(/[*?[\\]/g, '\\$&')}`);
    return [`${name}/`, `!**/src/**/${name}/`, ...new Set(inUse)];
  });
  if (lines.length === 0) return text;
  const newline = text.includes('\r\n') ? '\r\n' : '\n';
  const gap = text === '' ? '' : newline.repeat(text.endsWith('\n') ? 1 : 2);
  return text + gap + ['# What Kit writes', ...lines, ''].join(newline);
}
