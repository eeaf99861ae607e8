import type { Backend } from '../wire/backend.js';
import { typeOf, type Frame } from '../wire/frames.js';
import { noticeFields } from '../wire/messages.js';
import { runScript } from '../wire/script.js';

const SIGNAL = 'KT001';
const EVENTS = ['ddl_command_start', 'ddl_command_end', 'sql_drop'];

/**
 * It lives in pg_catalog, where no clean-up of the application's finds it. INFO reaches the proxy
 * whatever the client's settings, also when a function catches the exception.
 */
const FUNCTION = `
  create function pg_catalog.kit_ban_ddl() returns event_trigger language plpgsql
  set search_path = pg_catalog as $body$
  declare
    refusal text := tg_tag || $text$ cannot work here: with per: 'test', Kit undoes each test's rows, but not a change of schema. $text$
      || $text$Use per: 'file': put "// @kit-db per=file" on the first line of the test file, or move the statement into beforeAll.$text$;
  begin
    if tg_event = 'sql_drop' then
      perform from pg_event_trigger_dropped_objects() where original and not is_temporary;
    elsif tg_event = 'ddl_command_end' then
      perform from pg_event_trigger_ddl_commands() where schema_name is distinct from 'pg_temp';
    else
      -- These commit as they go, so their end is too late.
      perform where tg_tag in ('CREATE INDEX', 'DROP INDEX', 'ALTER TABLE') and current_query() ~* '\\mconcurrently\\M';
    end if;
    if found then
      raise info using errcode = '${SIGNAL}', message = refusal;
      raise exception using errcode = '0A000', message = refusal;
    end if;
  end $body$`;

/** Prepares event triggers that fail DDL before it commits. Temporary objects are let through. */
export async function installDdlBan(keeper: Backend): Promise<void> {
  const triggers = EVENTS.map(
    (event) =>
      `create event trigger kit_${event} on ${event} execute function pg_catalog.kit_ban_ddl();
       alter event trigger kit_${event} disable`,
  );
  await runScript(
    keeper,
    ['set session_replication_role = replica', FUNCTION, ...triggers].join(';'),
  );
}

export async function banDdl(keeper: Backend, isBanned: boolean): Promise<void> {
  const state = isBanned ? 'enable always' : 'disable';
  await runScript(
    keeper,
    EVENTS.map((event) => `alter event trigger kit_${event} ${state}`).join(';'),
  );
}

/** The refusal, if `answer` is the notice that the ban sends. */
export function refusedDdl(answer: Frame): string | undefined {
  const fields = typeOf(answer) === 'N' ? noticeFields(answer) : undefined;
  return fields?.get('C') === SIGNAL ? fields.get('M') : undefined;
}
