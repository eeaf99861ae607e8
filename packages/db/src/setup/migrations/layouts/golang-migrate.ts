import { byLeadingNumber, inOrder, IS_SQL, unseenSql, whole, type Layout } from '../layout.js';

const UP = /^\d+_.*\.up\.(sql|pgsql|psql|ddl)$/;
const DOWN = /^\d+_[^/]*\.down\.\w+$/;

/** Pairs named `<number>_<name>.up.sql` and `.down.sql`, by number. */
export const golangMigrate: Layout = {
  name: 'golang-migrate',
  sharesSession: true,
  // Other numbered files belong to a tool that would run them too.
  recognises: ({ top }) =>
    top.some((file) => UP.test(file)) &&
    top.every(
      (file) => UP.test(file) || DOWN.test(file) || !(/^\d/.test(file) && IS_SQL.test(file)),
    ),
  plan: (folder) =>
    inOrder(
      folder,
      folder.top.filter((file) => UP.test(file)),
      byLeadingNumber,
    ).map((file) => whole(folder, file)),
  leaves: (file) => (DOWN.test(file) ? 'undo' : unseenSql(file)),
};
