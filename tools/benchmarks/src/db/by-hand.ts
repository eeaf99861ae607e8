import pg from 'pg';
import { testTransaction } from 'pg-transactional-tests';
import { timeEach } from '../measure.js';
import { deleteAll, oneTest, schema, tableNames } from './workload.js';

type Way = 'floor' | 'deleteAll' | 'truncate' | 'clone' | 'patched';

/** The ways that people isolate tests without Kit. Each gives the milliseconds for one test. */
export async function byHand(
  serverUrl: string,
  tables: number,
): Promise<Record<Way, (tests: number) => Promise<number>> & { close(): Promise<unknown> }> {
  const urlOf = (name: string): string =>
    Object.assign(new URL(serverUrl), { pathname: name }).href;
  const connect = async (url: string): Promise<pg.Client> => {
    const client = new pg.Client(url);
    await client.connect();
    return client;
  };
  const admin = await connect(serverUrl);
  await admin.query('create database template');
  const builder = await connect(urlOf('template'));
  await builder.query(schema(tables)).finally(() => builder.end());
  const copy = async (name: string): Promise<pg.Client> => {
    await admin.query(`create database ${name} template template strategy file_copy`);
    return connect(urlOf(name));
  };
  const [floor, deleting, truncating] = [
    await copy('floor'),
    await copy('deleting'),
    await copy('truncating'),
  ];
  await (await copy('patched')).end();
  const names = tableNames(tables).reverse();
  const around =
    (client: pg.Client, before: string | undefined, after: string) => (tests: number) =>
      timeEach(tests, async () => {
        if (before !== undefined) await client.query(before);
        await oneTest(client);
        await client.query(after);
      });

  return {
    floor: around(floor, 'begin', 'rollback'),
    deleteAll: around(deleting, undefined, deleteAll(tables)),
    truncate: around(truncating, undefined, `truncate ${names.join()} restart identity`),
    clone: (tests) =>
      timeEach(tests, async () => {
        const client = await copy('one_test');
        await oneTest(client).finally(() => client.end());
        await admin.query('drop database one_test');
      }),
    async patched(tests) {
      // As its README has it: one start() for the file, and one for each test.
      testTransaction.start();
      const pool = new pg.Pool({ connectionString: urlOf('patched') });
      const test = async (): Promise<void> => {
        testTransaction.start();
        await oneTest(pool);
        await testTransaction.rollback();
      };
      await test();
      const ms = await timeEach(tests, test);
      await testTransaction.close();
      return ms;
    },
    close: () => Promise.all([admin, floor, deleting, truncating].map((client) => client.end())),
  };
}
