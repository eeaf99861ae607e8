import { byBytes } from '../folder.js';
import { whole, type Layout } from '../layout.js';

const LOCK = 'migration_lock.toml';
const MIGRATION = /^[^/]+\/migration\.sql$/;

/** Folders in the order of their names as text, each with a migration.sql. Nothing else is read. */
export const prisma: Layout = {
  name: 'Prisma',
  sharesSession: true,
  recognises: (folder) =>
    folder.has(LOCK) ||
    (folder.files.some((file) => MIGRATION.test(file)) &&
      folder.files.every((file) => /^(\d{8}|0+_)[^/]*\//.test(file) || !file.endsWith('.sql'))),
  plan(folder) {
    const provider = /^provider\s*=\s*"(\w+)"/m.exec(folder.head(LOCK) ?? '')?.[1];
    if (provider !== undefined && !provider.startsWith('postgres'))
      folder.refuse(LOCK, `these migrations are for ${provider}, not for Postgres.`);
    const names = new Set(folder.files.flatMap((file) => /^([^/]+)\//.exec(file)?.[1] ?? []));
    return [...names].sort(byBytes).map((name) => {
      const file = `${name}/migration.sql`;
      if (!folder.files.includes(file))
        folder.refuse(name, 'it has no migration.sql, which Prisma does not allow.');
      return whole(folder, file);
    });
  },
  leaves: (file) => (file.endsWith('/down.sql') ? 'undo' : 'unseen'),
};
