import { asText } from './bytes.js';
import { countLines, USE_A_COMMAND } from './script.js';

interface Place {
  name: string;
  item: { text: string; line: number };
  prefix?: string;
}

const FIRST_SOURCE = `put a file that creates it first: migrations: ['test/before.sql', ...].`;
const HISTORY_TABLES =
  /"(\w+\.)?(_prisma_migrations|__drizzle_migrations|__diesel_schema_migrations|_sqlx_migrations|flyway_schema_history|databasechangelog|schema_migrations|goose_db_version|schema_version|pgmigrations)"/;

function remedyFor(fields: ReadonlyMap<string, string>): string | undefined {
  const [code, message = ''] = [fields.get('C'), fields.get('M')];
  if (code === '42710' && fields.get('R') === 'CreateRole')
    return 'A role belongs to the whole server, and outlasts a run. Create it only if it does not exist.';
  if (code === '42704' && message.startsWith('role "'))
    return `If your server has that role beforehand, ${FIRST_SOURCE} A line such as "create role x;" is enough.`;
  if (code === '3F000' && /"(auth|storage|extensions|realtime|vault)"/.test(message))
    return `If your platform has that schema beforehand, as Supabase does, ${FIRST_SOURCE}`;
  if (code === '42501' && /role|owner/i.test(message))
    return 'This user may not do that. Make the dump with pg_dump --no-owner --no-privileges, or let Kit start its own server.';
  if (code === '42P01' && HISTORY_TABLES.test(message))
    return `Kit does not make the table in which a tool records its migrations. ${USE_A_COMMAND}`;
  if (code === '22021')
    return "Save the file as UTF-8, or begin it with a line such as SET client_encoding = 'WIN1252';";
  return fields.get('H');
}

/** An error at the place in a statement that follows `before`. */
export function errorAt({ name, item }: Place, before: string, text: string): Error {
  const lines = countLines(before);
  const shown =
    item.text
      .split('\n', lines + 1)
      .at(-1)
      ?.trim()
      .slice(0, 200) ?? '';
  return new Error(`${name}:${item.line + lines}: ${text}${shown && `\n  ${asText(shown)}`}`);
}

export function failureOf(fields: ReadonlyMap<string, string>, place: Place): Error {
  // The position counts characters, each of which has up to four bytes.
  const position = Number(fields.get('P') ?? 1) - 1;
  const before = [...asText(place.item.text.slice(0, 4 * position))].slice(0, position).join('');
  const context = fields.get('W')?.startsWith('COPY ') ? fields.get('W') : undefined;
  const text = [
    (place.prefix ?? '') + fields.get('M'),
    fields.get('D'),
    context,
    remedyFor(fields),
  ];
  return errorAt(place, before, text.filter(Boolean).join('\n  '));
}
