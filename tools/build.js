// Compiles every workspace that has a tsconfig.json, in one incremental run of `tsc -b`. For the
// packages that gives only the types, and their scripts are bundled.
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync } from 'node:fs';
import { createRequire } from 'node:module';
import { bundlePackages } from './bundle.js';

// tsc builds in this order where no reference says otherwise, and tools import the packages.
const projects = ['packages', 'apps', 'tools']
  .flatMap((group) => readdirSync(group).map((name) => `${group}/${name}`))
  .filter((folder) => existsSync(`${folder}/tsconfig.json`));
const tsc = createRequire(import.meta.url).resolve('typescript/lib/tsc.js');
const args = [tsc, '-b', ...projects, ...process.argv.slice(2)];

process.exitCode = spawnSync(process.execPath, args, { stdio: 'inherit' }).status ?? 1;
if (process.exitCode === 0) await bundlePackages();
