import { asBytes, asText, chunksOf } from './bytes.js';
import { errorAt } from './failure.js';
import type { Layout } from './layout.js';
import { plain } from './layouts/plain.js';
import { USE_A_COMMAND, type Script } from './script.js';
import type { Origin, Session } from './session.js';
import { split, type Item } from './split.js';
import { SECTION, withoutUndo } from './undo-sections.js';
import type { WholeServer } from './whole-server.js';

const DUMP_HEADER = /^-- (PostgreSQL database (cluster )?dump|Dumped (from|by) )/;
const OWN_TRANSACTION =
  /^(?:begin|start|commit|end|rollback(?!\s+to\b)|abort|prepare\s+transaction)\b/i;
/** What cannot run in a transaction. */
const NEEDS_NO_TRANSACTION = new RegExp(
  `^(?:${[
    String.raw`vacuum|cluster|reindex|discard|alter\s+system|(?:create|alter|drop)\s+(?:tablespace|subscription)`,
    String.raw`(?:create(?:\s+unique)?|drop)\s+index\s+concurrently|alter\s+table\b[^']*\bdetach\b[^']*\bconcurrently`,
  ].join('|')})\\b`,
  'i',
);
/** A procedure may commit by itself. */
const MAY_COMMIT = /^call\b|^do\b[^]*\b(?:commit|rollback)\s*(?:;|and\b)/i;
/** A new enum value can be used only after a commit. */
const ADDS_A_VALUE = /^(?:alter\s+type|do)\b[^]*\badd\s+value\b/i;
const DOES_NOT_EXIST = ['42P01', '42704', '42883', '3F000', '42703'];
/** The errors that psql passes over in a sound dump: for --clean, a newer pg_dump's settings, and `public`. */
const EXCUSED_IN_DUMPS: [RegExp, string[]][] = [
  [/^(?:drop\b|alter\b[^']*\bdrop\b)/i, DOES_NOT_EXIST],
  [/^set\s+\w+\s*=/i, ['42704']],
  [/^create schema "?public"?;/i, ['42P06']],
];
const HARMLESS_COMMAND =
  /^\\(?:(?:un)?restrict|q?echo|timing|pset|set\s+(?:ON_ERROR_STOP|QUIET|VERBOSITY|ECHO))(?:\s|$)/;
const CONNECT =
  /^\\c(?:onnect)?(?:\s+-reuse-previous=\w+)?(?:\s+("(?:[^"]|"")*"|[^\s;]+))?\s*;?\s*$/;

async function* itemsOf(
  { path, parts }: Script,
  name: string,
  isPlain: boolean,
): AsyncGenerator<Item> {
  for (const { text, line } of parts ?? []) yield* split([asBytes(text)].values(), { name, line });
  if (parts !== undefined) return;
  const items = split(chunksOf(path, name), { name, breaksAt: isPlain ? SECTION : undefined });
  yield* isPlain ? withoutUndo(items, name) : items;
}

/**
 * Runs one file, once. It is one transaction as far as it can be: before a statement that cannot be
 * part of one, what has been done is committed. A dump runs as psql runs it, with none.
 */
export class ScriptRun {
  /** ALTER DATABASE SET and ALTER ROLE SET reach new connections only. */
  changesDefaults = false;
  readonly #session: Session;
  readonly #server: WholeServer;
  readonly #script: Script;
  readonly #name: string;
  readonly #layout: Layout;
  readonly #isPlain: boolean;
  readonly #newValues: string[] = [];
  #wraps: boolean;
  #isOpen = false;
  #isDump = false;
  #last: Item = { kind: 'comment', text: '', line: 1 };

  constructor(session: Session, server: WholeServer, script: Script, name: string, layout: Layout) {
    this.#session = session;
    this.#server = server;
    this.#script = script;
    this.#name = name;
    this.#layout = layout;
    this.#isPlain = layout === plain;
    this.#wraps = script.isBare !== true;
  }

  async run(): Promise<void> {
    const session = this.#session;
    try {
      for await (const item of itemsOf(this.#script, this.#name, this.#isPlain)) {
        if (item.kind === 'comment') this.#isDump ||= DUMP_HEADER.test(item.text);
        else if (item.kind === 'rows') await session.sendRows(item.text);
        else if (item.kind === 'end-of-rows') await session.endRows();
        else if (item.kind === 'command') await this.#command({ name: this.#name, item });
        else await this.#statement((this.#last = item));
      }
      await this.#commit();
    } catch (error) {
      // A statement that is still on its way may have failed first.
      if (this.#last.kind !== 'copy') await session.wait();
      throw error;
    }
    await session.wait();
    if (session.isInTransaction)
      throw errorAt(
        { name: this.#name, item: this.#last },
        '',
        'the file ends inside a transaction. Add COMMIT.',
      );
  }

  async #statement(item: Item): Promise<void> {
    const { text } = item;
    const origin: Origin = { name: this.#name, item };
    const unfilled = this.#script.placeholder?.exec(text);
    if (unfilled) {
      const why = `Kit does not know what the tool puts in place of ${asText(unfilled[0])}. ${USE_A_COMMAND}`;
      throw errorAt(origin, text.slice(0, unfilled.index), why);
    }
    const sql = await this.#server.retarget(origin);
    if (sql === undefined || (this.#isDump && (await this.#server.sparesRole(origin)))) return;
    this.#noteWhatItsToolRejects(item);
    if (this.#isDump)
      origin.excused = EXCUSED_IN_DUMPS.find(([pattern]) => pattern.test(text))?.[1];
    if (this.#isDump || OWN_TRANSACTION.test(text) || NEEDS_NO_TRANSACTION.test(text))
      this.#wraps = false;
    if (!this.#wraps || MAY_COMMIT.test(text)) await this.#commit();
    else if (!this.#isOpen) await this.#begin(origin);
    // A tool's migration that names a missing role would fail on a new server too.
    if (this.#isPlain || this.#isDump) await this.#server.makeRoles(origin);
    this.changesDefaults ||=
      /^(?:alter|do|select)\b/i.test(text) && /\balter\s+(?:database|role|user)\b/i.test(text);
    await this.#session.send(sql, origin);
    if (ADDS_A_VALUE.test(text)) await this.#commit();
  }

  /** The tool may be set to use no transaction, so this is no error. */
  #noteWhatItsToolRejects({ text, line }: Item): void {
    if (!this.#layout.alwaysWraps || !this.#wraps || this.#isDump) return;
    const added = /^alter\s+type\b[^]*\badd\s+value\b[^']*('[^']*')/i.exec(text)?.[1];
    const usesNewValue = !added && this.#newValues.some((value) => text.includes(value));
    if (added !== undefined) this.#newValues.push(added);
    if (!usesNewValue && !NEEDS_NO_TRANSACTION.test(text)) return;
    this.#newValues.length = 0;
    console.warn(
      `Kit: ${this.#name}:${line}: this statement cannot share a transaction with the rest of its file, so Kit ` +
        `committed first. ${this.#layout.name} does not, and fails here unless it is set to use no transaction.`,
    );
  }

  async #command(origin: Origin): Promise<void> {
    const text = asText(origin.item.text);
    if (HARMLESS_COMMAND.test(text)) return;
    const encoding = /^\\encoding\s+(\w+)\s*$/.exec(text)?.[1];
    if (encoding !== undefined)
      return this.#session.send(`set client_encoding = '${encoding}'`, origin);
    const [isConnect, target] = CONNECT.exec(text) ?? [];
    if (isConnect === undefined) {
      const why = `Kit does not run psql commands such as this one. Give "migrations" or "seed" a command: { command: 'psql -v ON_ERROR_STOP=1 -f ...' }.`;
      throw errorAt(origin, '', why);
    }
    const name = target
      ?.replace(/^"(.*)"$/s, '$1')
      .replaceAll('""', '"')
      .replace(/^dbname='(.*)'$/s, '$1');
    if (name !== undefined) this.#server.claim(name, origin);
    await this.#commit();
    await this.#session.reconnect();
  }

  async #begin(origin: Origin): Promise<void> {
    this.#isOpen = true;
    await this.#session.send('begin', origin);
  }

  async #commit(): Promise<void> {
    if (!this.#isOpen) return;
    this.#isOpen = false;
    await this.#session.send('commit', {
      name: this.#name,
      item: this.#last,
      prefix: 'at commit, ',
    });
  }
}
