import { byLeadingNumber, inOrder, unseenSql, whole, type Layout } from '../layout.js';

const MIGRATION = /^\d+_.*\.sql$/;
/** Before this, a new project's first file was a dump of Supabase's own schemas, which its tool skips. */
const LAST_OLD_INIT = '20211209000000';

/** Files named `<timestamp>_<name>.sql` in supabase/migrations, in the order of their names as text. */
export const supabase: Layout = {
  name: 'Supabase',
  sharesSession: false,
  recognises: (folder) =>
    !folder.isOneFile &&
    /[\\/]migrations$/.test(folder.path) &&
    (/[\\/]supabase[\\/]migrations$/.test(folder.path) ||
      folder.has('../config.toml', /^project_id\s*=/m)),
  plan(folder) {
    const files = folder.top.filter((file) => MIGRATION.test(file));
    inOrder(folder, files, byLeadingNumber);
    const isOldInit = /^\d{14}_init\.sql$/.test(files[0] ?? '') && files[0]! < LAST_OLD_INIT;
    return files.slice(Number(isOldInit)).map((file) => whole(folder, file));
  },
  leaves: unseenSql,
};
