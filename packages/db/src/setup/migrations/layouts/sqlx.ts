import { byLeadingNumber, inOrder, unseenSql, whole, type Layout } from '../layout.js';

const MIGRATION = /^\d+_.*(?<!\.down)\.sql$/;
const MARK = /^-- (Add (up )?migration script here|no-transaction)/;
const MANIFESTS = ['../Cargo.toml', '../../Cargo.toml'];

/** Files named `<number>_<name>.sql` or `.up.sql`, by number. Each runs whole. */
export const sqlx: Layout = {
  name: 'sqlx',
  sharesSession: true,
  alwaysWraps: true,
  recognises(folder) {
    const files = folder.top.filter((file) => MIGRATION.test(file));
    const isInCrate = MANIFESTS.some((manifest) => folder.has(manifest, /^\s*(\[.*\.)?sqlx\b/m));
    return files.some((file) => isInCrate || folder.has(file, MARK));
  },
  plan: (folder) =>
    inOrder(
      folder,
      folder.top.filter((file) => MIGRATION.test(file)),
      byLeadingNumber,
    ).map((file) => whole(folder, file, folder.has(file, /^-- no-transaction/))),
  // sqlx stops at a file whose name has an underscore, and no number before it.
  leaves: (file) =>
    file.endsWith('.down.sql')
      ? 'undo'
      : /^[^/]*_[^/]*\.sql$/.test(file)
        ? undefined
        : unseenSql(file),
};
