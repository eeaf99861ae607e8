import { sleep } from '@kit/core';
import { expect, inject, test, vi, type TestContext } from 'vitest';
import { connect, value } from '../../test/harness.js';
import { startBroker } from '../broker/broker.js';
import { newDoorUrl, type Per } from '../broker/protocol.js';
import { BrokerClient } from '../client/broker-client.js';
import { Cluster } from '../cluster/cluster.js';
import { newId } from '../cluster/names.js';
import { connectClient } from '../wire/connect.js';

const SESSIONS = "from pg_stat_activity where backend_type = 'client backend' and datname";
/** For a session that must not come. Too short a wait cannot fail a test. */
const TIME_TO_LOG_IN_MS = 300;
const soon = <Value>(check: () => Promise<Value | undefined>) =>
  vi.waitUntil(check, { timeout: 30_000 }) as Promise<Value>;

/** A run whose files are started by hand, and a view of its server from outside. */
async function startRun(
  t: TestContext,
  schema = 'create table notes (body text)',
  isExternal = false,
) {
  const serverUrl = inject('serverUrl');
  const cluster = await Cluster.connect(serverUrl, newId());
  const template = await cluster.copy('template1');
  const builder = await connectClient(cluster.urlOf(template));
  await builder.query(schema).finally(() => builder.end());
  const { run } = cluster;
  const broker = await startBroker({ serverUrl, run, template, isExternal, warmsRollback: false });
  t.onTestFinished(async () => {
    await broker.stop();
    await cluster.sweep(true);
    await cluster.close();
  });
  const client = BrokerClient.to(broker.address);
  const named = [template];

  async function startFile(per: Per = 'file') {
    const url = newDoorUrl(broker.entrance, 'reset');
    const door = new URL(url).password;
    const name = await client.call('startFile', { door, per });
    named.push(name);
    return { url, name, door };
  }
  const first = async (sql: string) => (await cluster.query(sql, [run, named]))[0];
  const UNNAMED = '~ $1 and datname <> all ($2)';
  return {
    cluster,
    client,
    startFile,
    spare: () => soon(() => first(`select datname from pg_database where datname ${UNNAMED}`)),
    waiting: () =>
      soon(() =>
        first(`select pid, datname ${SESSIONS} ${UNNAMED} and state = 'idle' and query <> ''`),
      ),
  };
}

test('the first login gets the session that waited, under the name of its file, and the second its own', async (t) => {
  const run = await startRun(t);
  const { pid } = await run.waiting();
  const file = await run.startFile();

  const clients = await Promise.all([connect(t, file.url), connect(t, file.url)]);

  const all = (sql: string) => Promise.all(clients.map((each) => value(each, sql)));
  expect((await all('select pg_backend_pid()')).filter((each) => each === pid)).toHaveLength(1);
  expect(await all('select current_database()')).toEqual([file.name, file.name]);
  expect(await all(`select count(*)::int ${SESSIONS} = '${file.name}'`)).toEqual([2, 2]);
});

test('a login with other settings is alone, and they are guessed once two files agree', async (t) => {
  const run = await startRun(t);
  const logIn = async () => connect(t, (await run.startFile()).url, { options: '-c work_mem=7MB' });
  await run.waiting();

  const first = await logIn();
  expect(await value(first, 'show work_mem')).toBe('7MB');
  expect(await value(first, `select count(*)::int ${SESSIONS} = current_database()`)).toBe(1);

  await logIn();
  const { pid } = await run.waiting();
  const third = await logIn();
  expect(await value(third, 'select pg_backend_pid()')).toBe(pid);
  expect(await value(third, 'show work_mem')).toBe('7MB');
});

test('a file that begins on another database can copy its own, and alter it for its first session', async (t) => {
  const run = await startRun(t);
  await run.waiting();
  const file = await run.startFile();
  const copy = `copy_${newId()}`;

  const admin = await connect(t, Object.assign(new URL(file.url), { pathname: '/postgres' }).href);
  await admin.query(`create database ${copy} template ${file.name}`);
  await admin.query(`drop database ${copy}`);
  await admin.query(`alter database ${file.name} set work_mem = '9MB'`);

  expect(await value(await connect(t, file.url), 'show work_mem')).toBe('9MB');
});

test('a role never gets the session of the superuser', async (t) => {
  const role = `role_${newId()}`;
  const run = await startRun(t, `create role ${role} login password 'secret'`);
  await run.waiting();

  const url = new URL((await run.startFile()).url);
  Object.assign(url, { username: role, password: 'secret' });

  expect(await value(await connect(t, url.href), 'select session_user')).toBe(role);
});

test('a session that was lost while it waited is replaced', async (t) => {
  const run = await startRun(t);
  await run.cluster.query('select pg_terminate_backend($1, 30000)', [(await run.waiting()).pid]);

  const client = await connect(t, (await run.startFile()).url);

  expect(await value(client, 'select count(*)::int from notes')).toBe(0);
});

test.for(['database', 'role current_user in database'])(
  'the first login has what ALTER %s set while a session waited',
  async (what, t) => {
    const run = await startRun(t);
    const { datname } = await run.waiting();

    await run.cluster.query(`alter ${what} ${datname} set work_mem = '9MB'`);

    expect(await value(await connect(t, (await run.startFile()).url), 'show work_mem')).toBe('9MB');
  },
);

test.for(['current_user', 'all'])(
  'the first login has what ALTER ROLE %s set for every database',
  async (role, t) => {
    const run = await startRun(t);
    await run.waiting();
    // The server is shared, so this is a setting that no other test reads.
    const setting = `spare.s${newId()}`;
    t.onTestFinished(() => run.cluster.query(`alter role ${role} reset ${setting}`));

    await run.cluster.query(`alter role ${role} set ${setting} = 'new'`);

    expect(await value(await connect(t, (await run.startFile()).url), `show ${setting}`)).toBe(
      'new',
    );
  },
);

test('a database that was closed while a session waited refuses the first login', async (t) => {
  const run = await startRun(t);
  const { datname } = await run.waiting();

  await run.cluster.query(`alter database ${datname} allow_connections false`);

  await expect(connect(t, (await run.startFile()).url)).rejects.toThrow('not currently accepting');
});

test('a login that takes on a role gets the one that has that name now', async (t) => {
  const role = `role_${newId()}`;
  const run = await startRun(t, `create role ${role} superuser`);
  const logIn = async () => connect(t, (await run.startFile()).url, { options: `-c role=${role}` });
  await logIn();
  await logIn();
  await run.spare();
  await sleep(TIME_TO_LOG_IN_MS);

  await run.cluster.query(`alter role ${role} rename to old_${role}; create role ${role}`);

  expect(await value(await logIn(), 'select current_user')).toBe(role);
});

test('after the configuration is loaded again, the first login gets a new session', async (t) => {
  const run = await startRun(t);
  const { pid } = await run.waiting();
  const loadedAt = () => run.cluster.query('select pg_conf_load_time()::text');
  const before = await loadedAt();

  await run.cluster.query('select pg_reload_conf()');
  await vi.waitFor(async () => expect(await loadedAt()).not.toEqual(before), { timeout: 30_000 });

  const client = await connect(t, (await run.startFile()).url);
  expect(await value(client, 'select pg_backend_pid()')).not.toBe(pid);
});

test("with per: 'test' the session that waited is closed, and the first test is undone", async (t) => {
  const run = await startRun(t);
  const { pid } = await run.waiting();
  const { door, url } = await run.startFile('test');

  await run.client.call('startTest', { door });
  const client = await connect(t, url);
  await client.query("insert into notes values ('one')");
  const outcome = await run.client.call('endTest', { door, test: 'first', hasFailed: false });

  expect(outcome.problems).toEqual([]);
  expect(await value(client, 'select pg_backend_pid()')).not.toBe(pid);
  expect(await value(client, 'select count(*)::int from notes')).toBe(0);
});

test('a trigger on login fires for the logins of the file alone', async (t) => {
  const run = await startRun(
    t,
    `create table logins (name text);
     create function note() returns event_trigger language plpgsql as
       $$ begin insert into public.logins values (current_setting('application_name')); end $$;
     create event trigger note on login execute function note()`,
  );
  await run.spare();

  const client = await connect(t, (await run.startFile()).url, { application_name: 'shop' });

  expect((await client.query('table logins')).rows).toEqual([{ name: 'shop' }]);
});

test('on an external server, no session is opened ahead', async (t) => {
  const run = await startRun(t, undefined, true);
  await run.spare();
  await sleep(TIME_TO_LOG_IN_MS);
  const asked = (await run.cluster.query('select clock_timestamp()::text as at'))[0]!.at;

  const client = await connect(t, (await run.startFile()).url);

  const sql = `select backend_start > '${asked}' from pg_stat_activity where pid = pg_backend_pid()`;
  expect(await value(client, sql)).toBe(true);
});
