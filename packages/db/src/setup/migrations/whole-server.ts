import pg from 'pg';
import { loadParser, parseSql, textOf, tokensOf } from '../../sql/parser.js';
import { asBytes, asText } from './bytes.js';
import { errorAt } from './failure.js';
import type { Origin, Session } from './session.js';

const NAMES_A_DATABASE =
  /^(?:(?:create|drop|alter)\s+database|(?:comment|security|grant|revoke|alter\s+(?:role|user))\b[^;']*\b(?:on|in)\s+database)\b/i;
const NAMES_ROLES =
  /^(?:grant|revoke|alter\s+default|create\s+(?:policy|schema)|alter\b[^]*\bowner\s+to)\b/i;
const CHANGES_A_ROLE =
  /^(?:(create|alter|drop)|comment\s+on)\s+role\s+(?:if\s+exists\s+)?("(?:[^"]|"")*"|[^\s;]+)(\s+in\s+database\b)?/i;
const LONGEST_PARSED = 2 ** 20;

function rolesIn(node: unknown): string[] {
  if (typeof node !== 'object' || node === null) return [];
  const { roletype, rolename } = node as { roletype?: string; rolename?: string };
  if (roletype === 'ROLESPEC_CSTRING' && rolename !== undefined) return [rolename];
  return Object.values(node).flatMap(rolesIn);
}

/** Keeps the files of one source inside the template: they were written for a server of their own. */
export class WholeServer {
  /** The roles that were missing, and that Kit has made. */
  readonly madeRoles: string[] = [];
  /** The roles that a dump would have changed, and that the server had before. */
  readonly sparedRoles = new Set<string>();
  readonly #session: Session;
  readonly #dumpsRoles = new Set<string>();
  readonly #checkedRoles = new Set<string>();
  #database: string | undefined;

  constructor(session: Session) {
    this.#session = session;
  }

  /** The one database that the files make or connect to is the template. */
  claim(name: string, origin: Origin): void {
    if (name === 'postgres' || name === 'template1' || (this.#database ??= name) === name) return;
    throw errorAt(
      origin,
      '',
      `the files fill two databases, "${this.#database}" and "${name}", and Kit builds one. Dump only one with pg_dump.`,
    );
  }

  /** The statement with the template in place of the database that it names, or undefined to leave it out. */
  async retarget(origin: Origin): Promise<string | undefined> {
    const { text } = origin.item;
    if (text.length > LONGEST_PARSED || !NAMES_A_DATABASE.test(text)) return text;
    await loadParser();
    const tokens = tokensOf(textOf(Buffer.from(text, 'latin1'))) ?? [];
    let at = tokens.findIndex(({ kind, value }) => kind === 'word' && value === 'database') + 1;
    if (tokens[at]?.value === 'if' && tokens[at + 1]?.value === 'exists') at += 2;
    const [verb, name, next] = [tokens[0]?.value, tokens[at], tokens[at + 1]?.value];
    if (name?.kind !== 'word' || next === ',')
      throw errorAt(origin, '', 'Kit cannot tell which one database this names.');
    if (verb === 'create') this.claim(name.value, origin);
    // Only settings and rights matter to a test. A copy has its own name, owner and comment.
    const matters = verb === 'grant' || verb === 'revoke' || next === 'set' || next === 'reset';
    const own = new URL(this.#session.url).pathname.slice(1);
    return matters ? text.slice(0, name.start) + own + text.slice(name.end) : undefined;
  }

  /** Whether to leave out a statement of a dump, because its role was on the server before the dump. */
  async sparesRole({ item }: Origin): Promise<boolean> {
    const [, verb, written, inDatabase] = CHANGES_A_ROLE.exec(item.text) ?? [];
    if (written === undefined || inDatabase !== undefined) return false;
    const name = asText(written);
    const role = name.startsWith('"')
      ? name.slice(1, -1).replaceAll('""', '"')
      : name.toLowerCase();
    if (this.#dumpsRoles.has(role) || this.madeRoles.includes(role)) return false;
    if (await this.#hasRole(role)) this.sparedRoles.add(role);
    else if (verb?.toLowerCase() === 'create') this.#dumpsRoles.add(role);
    return this.sparedRoles.has(role);
  }

  /** Makes the roles that own something or get rights, and that this server lacks. They cannot log in. */
  async makeRoles(origin: Origin): Promise<void> {
    const { text } = origin.item;
    if (text.length > LONGEST_PARSED || !NAMES_ROLES.test(text)) return;
    await loadParser();
    let roles: string[] = [];
    try {
      roles = rolesIn(parseSql(textOf(Buffer.from(text, 'latin1'))));
    } catch {
      // The server will say what is wrong with it.
    }
    for (const role of roles) {
      if (this.#checkedRoles.has(role)) continue;
      this.#checkedRoles.add(role);
      if (await this.#hasRole(role)) continue;
      await this.#session.send(asBytes(`create role ${pg.escapeIdentifier(role)}`), origin);
      this.madeRoles.push(role);
    }
  }

  async #hasRole(role: string): Promise<boolean> {
    const sql = `select 1 from pg_catalog.pg_roles where rolname = ${pg.escapeLiteral(role)}`;
    return (await this.#session.value(sql)) !== undefined;
  }
}
