import { execFileSync } from 'node:child_process';
import { parse } from 'jsonc-parser';
import type { Tree } from './tree.js';

/** What the templates take from the workspace. They are written for npm and `main`. */
export interface Conventions {
  branch: string;
  install: string;
  /** What setup-node caches. */
  cache: string;
  /** The steps that make the package manager available. */
  steps: string[];
}

interface Settings {
  packageManager?: string;
  defaultBase?: string;
  cli?: Settings;
  affected?: Settings;
}

const LOCK_FILES = { pnpm: 'pnpm-lock.yaml', yarn: 'yarn.lock', bun: 'bun.lock' };
/** Any other name would need quoting, and differently in YAML, Make and the shell. */
const PLAIN_BRANCH = /^\w[\w./-]*$/;

function settingsIn(tree: Tree, path: string): Settings {
  return (parse((tree.read(path, 'utf8') ?? '').replace(/^\uFEFF/, '')) as Settings | null) ?? {};
}

function git(tree: Tree, ...args: string[]): string | undefined {
  try {
    const output = execFileSync('git', args, { cwd: tree.root, encoding: 'utf8', stdio: 'pipe' });
    return output.split('\n')[0] || undefined;
  } catch {
    return undefined;
  }
}

function branchOf(tree: Tree, nx: Settings): string {
  const found =
    nx.defaultBase ??
    nx.affected?.defaultBase ??
    git(tree, 'symbolic-ref', '--short', 'refs/remotes/origin/HEAD') ??
    git(tree, 'branch', '--list', '--format=%(refname:short)', 'main', 'master') ??
    git(tree, 'symbolic-ref', '--short', 'HEAD');
  const branch = found?.replace(/^(remotes\/)?origin\//, '') ?? 'main';
  if (PLAIN_BRANCH.test(branch)) return branch;
  console.log(`Replace "main" with ${JSON.stringify(branch)} in kit.mk and in test.yml.`);
  return 'main';
}

function managerOf(tree: Tree, nx: Settings): Omit<Conventions, 'branch'> {
  const pinned = settingsIn(tree, 'package.json').packageManager;
  const locked = Object.entries(LOCK_FILES).find(
    ([, file]) => tree.exists(file) || tree.exists(`${file}b`),
  );
  const name = nx.cli?.packageManager ?? pinned?.split('@')[0] ?? locked?.[0];
  if (name === 'pnpm') {
    // The action takes the version from package.json, and refuses a second one.
    const step = `uses: pnpm/action-setup@v6${pinned ? '' : '\n  with: { version: latest }'}`;
    return { install: 'pnpm install --frozen-lockfile', cache: name, steps: [step] };
  }
  if (name === 'yarn') {
    const isClassic = pinned ? pinned.startsWith('yarn@1.') : !tree.exists('.yarnrc.yml');
    return isClassic
      ? { install: 'yarn install --frozen-lockfile', cache: name, steps: [] }
      : { install: 'yarn install --immutable', cache: name, steps: ['run: corepack enable'] };
  }
  if (name === 'bun')
    return {
      install: 'bun install --frozen-lockfile',
      cache: '',
      steps: ['uses: oven-sh/setup-bun@v2'],
    };
  return { install: 'npm ci', cache: 'npm', steps: [] };
}

export function conventionsOf(tree: Tree): Conventions {
  const nx = settingsIn(tree, 'nx.json');
  return { branch: branchOf(tree, nx), ...managerOf(tree, nx) };
}

export function adapt(template: string, { branch, install, cache, steps }: Conventions): string {
  return template
    .replaceAll('npm ci', install)
    .replaceAll(', cache: npm', cache === '' ? '' : `, cache: ${cache}`)
    .replace('BASE ?= main', `BASE ?= ${branch}`)
    .replace('branches: [main]', `branches: [${/^\d/.test(branch) ? `'${branch}'` : branch}]`)
    .replace(/^( +)- uses: actions\/setup-node/gm, (line, indent: string) =>
      [...steps.map((step) => `- ${step}`.replace(/^/gm, indent)), line].join('\n'),
    );
}
