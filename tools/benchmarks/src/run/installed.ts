import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  rmSync,
  symlinkSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const ROOT = fileURLToPath(new URL('../../../../', import.meta.url));

/** A folder with Kit copied into its node_modules. vitest would transform a linked Kit, as it does for no user. */
export function withKitInstalled(): { folder: string } & Disposable {
  const folder = mkdtempSync(join(tmpdir(), 'kit-benchmark-'));
  const modules = join(folder, 'node_modules');
  mkdirSync(modules);
  for (const source of ['node_modules', 'tools/benchmarks/node_modules'].map((each) =>
    join(ROOT, each),
  ))
    for (const name of existsSync(source) ? readdirSync(source) : [])
      if (name !== '@kit' && !name.startsWith('.') && !existsSync(join(modules, name)))
        symlinkSync(join(source, name), join(modules, name));
  for (const name of readdirSync(join(ROOT, 'packages')))
    for (const part of ['package.json', 'dist'])
      cpSync(join(ROOT, 'packages', name, part), join(modules, '@kit', name, part), {
        recursive: true,
      });
  return { folder, [Symbol.dispose]: () => rmSync(folder, { recursive: true }) };
}
