import { byLeadingNumber, inOrder, IS_SQL, whole, type Layout } from '../layout.js';

/** The first group is the database's folder, which Hasura has from version 3 of its config on. */
const UP = /^((?:[^/]+\/)?)\d{1,13}_[^/]*\/up\.sql$/;
const ITS_OWN_NAME = /^default\/|(^|\/)\d{13}_/;

/** Folders named by the milliseconds of their making, each with an up.sql. */
export const hasura: Layout = {
  name: 'Hasura',
  sharesSession: false,
  alwaysWraps: true,
  recognises: ({ files }) =>
    files.some((file) => UP.test(file) && ITS_OWN_NAME.test(file)) &&
    files.every((file) => !file.endsWith('/up.sql') || UP.test(file)),
  plan(folder) {
    const files = folder.files.filter((file) => UP.test(file));
    const databases = [...new Set(files.map((file) => UP.exec(file)![1]!))];
    if (databases.length > 1)
      folder.refuse(
        '',
        `it holds the migrations of several databases: ${databases.join(', ')}. Name the folder of one.`,
      );
    const start = databases[0]!.length;
    return inOrder(folder, files, (a, b) => byLeadingNumber(a.slice(start), b.slice(start))).map(
      (file) => whole(folder, file),
    );
  },
  // An up.yaml may hold SQL too, so it gets no answer.
  leaves: (file) =>
    /\/down\.(sql|yaml)$/.test(file)
      ? 'undo'
      : IS_SQL.test(file) && !/^\d[^/]*$/.test(file)
        ? 'unseen'
        : undefined,
};
