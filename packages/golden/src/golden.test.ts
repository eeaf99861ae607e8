import { truncateSync } from 'node:fs';
import { join } from 'node:path';
import { beforeEach, describe, expect, test, vi } from 'vitest';
import { project } from '../test/project.js';
import { golden, scrub } from './index.js';

const AT = 'testdata/a.test.ts';
beforeEach(() => void vi.spyOn(console, 'log').mockImplementation(() => {}));

describe('updating', () => {
  test('a missing file is written locally, and then holds the test to it', async (t) => {
    const { scope, read } = project(t);
    await golden(scope('new'), { b: 1, a: [] });
    const error = await golden(scope('new'), { b: 2, a: [] }).catch((error) => error);

    expect(error.message).toMatch(/^The value does not match .*case\.golden\.json\n/);
    expect(error.message).toContain('-   "b": 1\n+   "b": 2');
    expect(error.message).toMatch(/If the value is right, run: npx vitest run .*a\.test\.ts'? -u$/);
    expect(error.stack).toMatch(/ -u\n\s+at .*golden\.test\.ts/);
    expect(error.expected).toBe(read(`${AT}/case.golden.json`));
    expect(error.expected).toBe('{\n  "a": [],\n  "b": 1\n}\n');
  });

  const stateOf = (state?: object) => ({ expect: { getState: () => state } });

  test.for<[string, object | undefined]>([
    ['CI', stateOf({ snapshotState: { snapshotUpdateState: 'none' } })],
    ['a mode that Kit does not know', stateOf({ snapshotState: { snapshotUpdateState: 'some' } })],
    ['a runner without snapshots', stateOf({})],
    ['a runner without a context', undefined],
  ])('%s writes nothing', async ([, context], t) => {
    const { scope, stored, read } = project(t, { [`${AT}/case.golden.txt`]: 'old' });
    const own = scope('all');
    own.task.context = context;
    await expect(golden(own, 'a')).rejects.toThrow('does not match');
    await expect(golden(own, 'a', { name: 'b' })).rejects.toThrow(
      /case\.b\.golden\.txt is missing.* commit it: npx vitest run/,
    );
    expect([stored().length, read(`${AT}/case.golden.txt`)]).toEqual([1, 'old']);
  });

  test('-u is seen in an early vitest 4.1, and each write is announced', async (t) => {
    const { scope, read } = project(t, { [`${AT}/case.golden.txt`]: 'old' });
    const own = scope('none');
    own.task.context = stateOf({ snapshotState: { _updateSnapshot: 'all' } });
    await golden(own, 'new');
    expect(read(`${AT}/case.golden.txt`)).toBe('new');
    expect(console.log).toHaveBeenLastCalledWith(expect.stringMatching(/^Kit wrote .*\.txt$/));
  });

  test('-u leaves a file that matches as it was saved', async (t) => {
    const { scope, read } = project(t, { [`${AT}/case.golden.json`]: '[ 1 ]' });
    await golden(scope('all'), [1]);
    expect(read(`${AT}/case.golden.json`)).toBe('[ 1 ]');
  });

  test('prune hears once of each file that was written or matched', async (t) => {
    const own = project(t, { [`${AT}/case.golden.txt`]: 'a' }).scope('new');
    for (const retryCount of [0, 1]) {
      own.task.result.retryCount = retryCount;
      await golden(own, 'a');
      await golden(own, 1, { name: `try${retryCount}` });
    }
    expect(own.task.meta.kitGolden).toEqual([
      'case.golden.txt',
      'case.try0.golden.json',
      'case.try1.golden.json',
    ]);
  });

  test.for([
    ['src/a-b.test.ts', 'src/a-b.test.ts'],
    ['src\\a.test.ts', 'src/a.test.ts'],
    ['-a.test.ts', `'./-a.test.ts'`],
    ["it's $a.test.ts", String.raw`'./it'\''s $a.test.ts'`],
  ])('the command that updates %s is safe to paste', async ([file, word], t) => {
    const { root, scope, write } = project(t);
    write(file, '');
    const own = scope('none');
    own.task.file.filepath = join(root, file);
    const cwd = vi.spyOn(process, 'cwd').mockReturnValue(root);
    t.onTestFinished(() => cwd.mockRestore());
    await expect(golden(own, 1)).rejects.toThrow(`npx vitest run ${word} -u`);
  });

  test('a file too large to read is refused, even by -u', async (t) => {
    const { root, scope } = project(t, { [`${AT}/case.golden.bin`]: '' });
    truncateSync(join(root, AT, 'case.golden.bin'), 400 * 2 ** 20 + 1);
    await expect(golden(scope('all'), 1)).rejects.toThrow('golden.bin is too large to read');
  });

  test('a value that changes its type fails, and an update replaces the file', async (t) => {
    const { scope, stored } = project(t);
    await golden(scope('new'), '1\n');
    await expect(golden(scope('new'), 1)).rejects.toThrow('holds text, but the value is JSON');
    await expect(golden(scope('new'), Buffer.from('1\n'))).rejects.toThrow('the value is bytes');
    await golden(scope('all'), 1);
    expect(stored()).toEqual([`${AT}/case.golden.json`]);
  });

  test('a corrupt file fails by name and line, and an update repairs it', async (t) => {
    const { scope, read } = project(t, { [`${AT}/case.golden.json`]: '{\n<<<<<<< HEAD\n}' });
    await expect(golden(scope('new'), {})).rejects.toThrow(
      'case.golden.json:2: not valid JSON: it holds a merge conflict',
    );
    await golden(scope('all'), {});
    expect(read(`${AT}/case.golden.json`)).toBe('{}\n');
  });
});

describe('files as people save them', () => {
  const forms = {
    CRLF: (text: string) => text.replaceAll('\n', '\r\n'),
    BOM: (text: string) => `\uFEFF${text}`,
    'UTF-16': (text: string) => Buffer.from(`\uFEFF${text}`, 'utf16le'),
  };
  test.for(Object.entries(forms))('%s matches, except for bytes', async ([, save], t) => {
    const { scope, write } = project(t);
    write(`${AT}/text.golden.txt`, save('é\nb\n'));
    write(`${AT}/json.golden.json`, save('{"b":1.0,\n"a":"\\u00e9"}'));
    write(`${AT}/bytes.golden.bin`, save('a\n'));
    await golden(scope('none', 'text'), 'é\nb\n');
    await golden(scope('none', 'json'), { a: 'é', b: 1 });
    await expect(golden(scope('none', 'bytes'), Buffer.from('a\n'))).rejects.toThrow(
      'first differ',
    );
  });

  test.for([
    ['a\r\n', 'a\n'],
    ['\uFEFFa', 'a'],
    ['\ud800', '\ufffd'],
    ['a\0', 'a'],
    ['a ', 'a'],
    ['a\n', 'a'],
  ])('the value %j is not %j', async ([one, other], t) => {
    const { scope } = project(t);
    for (const [stored, given] of [
      [one, other],
      [other, one],
    ]) {
      await golden(scope('all'), stored);
      await golden(scope('none'), stored);
      await expect(golden(scope('new'), given)).rejects.toThrow('does not match');
    }
  });
});

describe('names', () => {
  test('calls are counted, and a retry counts from the start', async (t) => {
    const { scope, stored } = project(t);
    const own = scope('new');
    for (const retryCount of [0, 1]) {
      own.task.result.retryCount = retryCount;
      await golden(own, 'one');
      await golden(own, 'named', { name: '../Up' });
      await golden(own, 'two');
    }
    expect(stored()).toEqual(['2.', '', 'up.'].map((name) => `${AT}/case.${name}golden.txt`));
  });

  test('a second try after a mismatch meets the same file', async (t) => {
    const own = project(t, { [`${AT}/case.golden.txt`]: 'done' }).scope('new');
    await expect(golden(own, 'busy')).rejects.toThrow('does not match');
    await expect(golden(own, 'busy')).rejects.toThrow('does not match');
  });

  test('a name is used once in a test', async (t) => {
    const own = project(t).scope('all');
    await golden(own, 1, { name: 'a' });
    await expect(golden(own, 2, { name: 'A' })).rejects.toThrow('Two calls in this test');
  });

  test.for([
    ['same', 'same'],
    ['Get', 'GET'],
    ['a/b', 'a b'],
    ['straße', 'STRASSE'],
  ])('"%s" and "%s" cannot share a file', async ([one, other], t) => {
    const { scope } = project(t);
    await golden(scope('all', one, '1'), 1);
    await expect(golden(scope('all', other, '2'), 1)).rejects.toThrow('would share the file name');
  });

  test('the file of a skipped namesake is not overwritten', async (t) => {
    const { scope, read } = project(t, { [`${AT}/get.golden.txt`]: 'theirs' });
    scope('all', 'GET').task.mode = 'skip';
    await expect(golden(scope('all', 'get'), 'mine')).rejects.toThrow(
      /the skipped test "GET".*"get". Rename one/,
    );
    expect(read(`${AT}/get.golden.txt`)).toBe('theirs');
    await golden(scope('all', 'put'), 'mine');
    expect(read(`${AT}/put.golden.txt`)).toBe('mine');
  });
});

test.for([
  [undefined, {}, 'was given undefined'],
  [1, { redacts: [] }, 'Did you mean "redact"?'],
  [1, { nme: 'a' }, 'golden() has no option'],
  [1, { name: 1 }, 'some text as its name'],
  [1, { redact: '$.a' }, 'takes an array as redact'],
  [1, { redact: [{ pattern: 'a' }] }, 'a RegExp as pattern'],
  [1, { redact: [{ path: '$', as: '<' }] }, "placeholder's name"],
  [1, { unordered: [/a/] }, 'needs a path'],
  [{ a: 1 }, { redact: ['$.b'] }, '$.b in redact matches nothing'],
  ['text', { redact: ['$.b'] }, '$.b in redact matches nothing'],
  [{ a: 1 }, { unordered: ['$.a'] }, '$.a in unordered matches no array'],
  [Buffer.of(1), { redact: [scrub.uuids] }, 'cannot redact bytes'],
] as const)(
  '%o with %o is refused, and nothing is written',
  async ([value, options, message], t) => {
    const { scope, stored } = project(t);
    await expect(golden(scope('all'), value, options as any)).rejects.toThrow(message);
    expect(stored()).toEqual([]);
  },
);

test('a call without the test is refused', async () => {
  await expect(golden({} as any, 1)).rejects.toThrow('golden()');
});
