import { refusal } from './script.js';
import type { Item } from './split.js';

/** The markers of dbmate, goose, sql-migrate, Play, MyBatis and tern, which mean one thing only. */
const MARKER = String.raw`(?:migrate:|\+goose\s+|\+migrate\s+|!)(up|down)s?\b.*|(//\s*@undo|create above / drop below)[\s-]*`;
/** What people write by hand, such as `Down` or `Down (drops the table)`. It may also be a remark. */
const HEADING = String.raw`(?:(?:migrate|migration)\W+)?(up|down|undo|rollback|revert)(?:\s+(?:migration|script|section|sql))?(?:\W*|\s*(?:[(:/]|-\s).*)`;

export const SECTION = new RegExp(`^--[\\s=*#>@[-]*(?:${MARKER}|${HEADING})$`, 'i');

/**
 * Leaves out the undo section of a file that belongs to no tool. A heading such as `-- Down` starts
 * one only after an `-- Up`. Without that it may as well be a remark, so Kit does not guess.
 */
export async function* withoutUndo(items: AsyncIterable<Item>, name: string): AsyncGenerator<Item> {
  let [hasUp, isDown, hasRun] = [false, false, false];
  let doubt: Item | undefined;
  for await (const item of items) {
    if (item.kind === 'comment') {
      const [match, marked, other, heading] = SECTION.exec(item.text) ?? [];
      const isUp = /^up$/i.test(marked ?? heading ?? '');
      if (isUp) [hasUp, isDown, doubt] = [true, false, undefined];
      else if (marked !== undefined || other !== undefined || (match && hasUp)) isDown = true;
      else if (match !== undefined) doubt = item;
      // At the top of a file, a heading with comments under it tells the reader how to undo the file.
      else if (!hasRun && /\w/.test(item.text) && item.text.includes(';')) doubt = undefined;
    }
    if (isDown) continue;
    if (
      item.kind === 'statement' &&
      doubt !== undefined &&
      !/^(rollback|commit)\b/i.test(item.text)
    ) {
      throw refusal(
        `${name}:${doubt.line}`,
        `Kit cannot tell whether the statements after "${doubt.text.trim()}" undo the migration. ` +
          'If they do, put "-- Up" above the others. If not, reword the comment.',
      );
    }
    hasRun ||= item.kind !== 'comment';
    yield item;
  }
}
