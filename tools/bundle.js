// Bundles each package's entry points, because a test runner loads its imports again for every file.
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { dirname, isAbsolute, join, relative, resolve } from 'node:path';
import { rolldown } from 'rolldown';

/** These go into the bundles of the packages that use them, so that one tarball works alone. */
const INLINED = /^@kit\/(core|bench)(\/.*)?$/;

const manifestOf = (folder) => JSON.parse(readFileSync(`${folder}/package.json`, 'utf8'));
const sourceOf = (folder, path) =>
  resolve(folder, path.replace('dist', 'src').replace(/js$/, 'ts'));

function entriesOf({ exports, imports = {} }) {
  const paths = [...Object.values(exports).map((each) => each.default), ...Object.values(imports)];
  return paths.filter((path) => path?.startsWith('./dist/'));
}

function exportOf(specifier) {
  const [, name, subpath = ''] = INLINED.exec(specifier);
  return { name, ...manifestOf(`packages/${name}`).exports[`.${subpath}`] };
}

function resolver(manifest) {
  const declared = { ...manifest.dependencies, ...manifest.peerDependencies };
  return {
    name: 'kit',
    resolveId(specifier) {
      if (/^[./\0]|^[A-Z]:/.test(specifier)) return null;
      if (INLINED.test(specifier)) {
        const { name, default: path } = exportOf(specifier);
        return sourceOf(`packages/${name}`, path);
      }
      return { id: specifier, external: true, moduleSideEffects: false };
    },
    generateBundle(_, files) {
      for (const { imports = [], dynamicImports = [] } of Object.values(files))
        for (const specifier of [...imports, ...dynamicImports]) {
          const name = /^(@[^/]+\/)?[^/]+/.exec(specifier)[0];
          if (!(specifier in files || isBuiltin(specifier) || name in declared))
            throw new Error(`${manifest.name} imports ${name}, which its package.json lacks.`);
        }
    },
  };
}

/** Whether loading a module loads another package. */
function isHeavy(id, context, seen = new Set()) {
  if (seen.has(id)) return false;
  seen.add(id);
  if (!isAbsolute(id)) return !isBuiltin(id) && !id.startsWith('\0');
  return context.getModuleInfo(id).importedIds.some((each) => isHeavy(each, context, seen));
}

/** Each file costs more to find than to parse, so all light code that entry points share is one chunk. */
const SHARED = {
  debugName: 'shared',
  name: (id, context) => (isHeavy(id, context) ? null : 'shared'),
  minShareCount: 2,
};

async function scriptsOf(folder) {
  const manifest = manifestOf(folder);
  const entries = entriesOf(manifest).map((path) => [path.slice(7), sourceOf(folder, path)]);
  const bundle = await rolldown({
    input: Object.fromEntries(entries),
    platform: 'node',
    plugins: [resolver(manifest)],
    preserveEntrySignatures: 'allow-extension',
    transform: { target: 'node20' },
    treeshake: { moduleSideEffects: (id) => !/packages[\\/]core[\\/]/.test(id) },
  });
  const { output } = await bundle.generate({
    dir: `${folder}/dist`,
    entryFileNames: '[name]',
    chunkFileNames: 'chunks/[name].js',
    codeSplitting: { groups: [SHARED] },
    comments: false,
    minifyInternalExports: false,
    sourcemap: true,
  });
  await bundle.close();
  return output.map(({ fileName, code, source }) => [fileName, code ?? source]);
}

const filesIn = (folder) =>
  existsSync(folder)
    ? readdirSync(folder, { recursive: true }).map((file) => file.replaceAll('\\', '/'))
    : [];

/** Gives a package its own copy of core's types, and points its declarations there. */
function typesOf(folder) {
  const read = (path) => readFileSync(path, 'utf8');
  const own = filesIn(`${folder}/dist`).filter((file) => /^(?!core\/).*\.d\.m?ts$/.test(file));
  const core = filesIn('packages/core/dist').filter((file) => file.endsWith('.d.ts'));
  const pointed = (file) =>
    read(`${folder}/dist/${file}`).replace(
      /(?<=from ['"]|import\(['"])@kit\/core[\w/]*/g,
      (name) => {
        const path = relative(dirname(file), exportOf(name).default.replace('./dist', 'core'));
        return `./${path.replaceAll('\\', '/')}`;
      },
    );
  return [
    ...own.map((file) => [file, pointed(file)]),
    ...core.map((file) => [`core/${file}`, read(`packages/core/dist/${file}`)]),
  ];
}

/** Writes only what differs, since tests may be reading the rest. */
function replaceOutput(dist, files) {
  for (const [file, text] of files) {
    const path = join(dist, file);
    if (existsSync(path) && readFileSync(path, 'utf8') === text) continue;
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, text);
  }
  for (const file of filesIn(dist))
    if (/\.m?js(\.map)?$/.test(file) && !files.has(file)) rmSync(join(dist, file));
}

export async function bundlePackages() {
  const bundleOne = async (name) => {
    const folder = `packages/${name}`;
    const types = name === 'core' ? [] : typesOf(folder);
    replaceOutput(`${folder}/dist`, new Map([...(await scriptsOf(folder)), ...types]));
  };
  await Promise.all(readdirSync('packages').map(bundleOne));
}
