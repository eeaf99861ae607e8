// Run where one package of Kit is installed and no other. It must load, or say what to add.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';

const [, , name] = process.argv;
const folder = resolve('node_modules', name);
const { exports, bin = {} } = JSON.parse(readFileSync(`${folder}/package.json`, 'utf8'));
const entry = exports['.'] && (await import(pathToFileURL(`${folder}/${exports['.'].default}`)));

for (const file of Object.values(bin))
  execFileSync(process.execPath, [`${folder}/${file}`, '--help']);
if (name === '@kit/db') await assert.rejects(entry.setupPostgres({})(), /kit-containers-\*\.tgz/);

for (const file of readdirSync(`${folder}/dist`, { recursive: true })) {
  if (!/\.(d\.m?ts|m?js)$/.test(file)) continue;
  const text = readFileSync(`${folder}/dist/${file}`, 'utf8');
  assert.doesNotMatch(
    text,
    /^(import|export) .* from ['"]@kit\/(core|bench)/m,
    `${name}/dist/${file}`,
  );
}
