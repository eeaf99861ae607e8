import { posix } from 'node:path';
import { SCRIPT_EXTENSIONS, type Tier } from '../file-names.js';
import type { Project } from './targets.js';

/** What one tier of one project does with pacts. */
export interface PactRole {
  writes: boolean;
  /** The pact files and folders that it verifies, relative to the workspace. */
  reads: string[];
  /** It also verifies pacts that no file names plainly: a broker's, or those at a computed path. */
  readsUnknown: boolean;
  /** A test file does not show its role, so it may verify any pact through a shared helper. */
  isUnclear: boolean;
}

const IMPORT = /^import\s([^;'"]*)from\s*['"]@kit\/contract['"]/gm;
const STRING = /'([^'\\]*)'|"([^"\\]*)"|`([^`\\$]*)`/g;

/** The names that a file takes from @kit/contract, as text. A namespace may be used for any. */
function imported(text: string): string {
  const clauses = [...text.matchAll(IMPORT)].map(([, clause]) => clause).join();
  return clauses.includes('*') ? (text.match(/\.\w+(?=\()/g) ?? []).join() : clauses;
}

/** The paths in `pacts: ['a', 'b']`, or undefined unless each call has such a list and no broker. */
function literalPacts(text: string): string[] | undefined {
  const lists = [...text.matchAll(/\bpacts\s*:\s*\[([^\]]*)\]\s*[,}]/g)].map(([, list]) => list!);
  const calls = text.match(/\bverifyProvider\s*[(<]/g)?.length ?? 0;
  const isPlain = lists.every((list) => /^[\s,]*$/.test(list.replace(STRING, '')));
  if (!isPlain || lists.length < Math.max(calls, 1) || /\bbroker\s*[:,}]/.test(text))
    return undefined;
  return lists.flatMap((list) => [...list.matchAll(STRING)].map(([quoted]) => quoted.slice(1, -1)));
}

/**
 * The roles of a project's tiers, read from its source, because pacts may not exist before the first
 * run. A script that is no test counts for the contract tier.
 */
export function pactRoles({
  root,
  files,
  tierOf,
  read,
}: Pick<Project, 'root' | 'files' | 'tierOf' | 'read'>): Map<Tier, PactRole> {
  const roles = new Map<Tier, PactRole>();
  const roleOf = (tier: Tier): PactRole => {
    const role = roles.get(tier) ?? {
      writes: false,
      reads: [],
      readsUnknown: false,
      isUnclear: false,
    };
    roles.set(tier, role);
    return role;
  };
  const hasContractTier = files.some((file) => tierOf(file) === 'contract');

  for (const file of files) {
    const own = tierOf(file);
    const isScript = SCRIPT_EXTENSIONS.includes(posix.extname(file).slice(1));
    const tier = own ?? (hasContractTier && isScript ? 'contract' : undefined);
    if (tier === undefined || tier === 'bench' || file.split('/').includes('testdata')) continue;

    const text = read(file);
    const names = imported(text);
    const [consumes, verifies] = [/\bcontract\b/.test(names), /\bverifyProvider\b/.test(names)];
    const isSetUp = own === undefined && text.includes('@kit/contract/setup');
    if (consumes || isSetUp) roleOf(tier).writes = true;
    if (own === 'contract' && !consumes && !verifies) roleOf(tier).isUnclear = true;
    if (!verifies) continue;
    const paths = literalPacts(text);
    if (paths === undefined || paths.some((path) => posix.isAbsolute(path)))
      roleOf(tier).readsUnknown = true;
    else roleOf(tier).reads.push(...paths.map((path) => posix.join(root, path).replace(/\/$/, '')));
  }
  return roles;
}
