import { linkRoutines, type Routines } from '../sql/routines.js';
import type { Backend } from '../wire/backend.js';

/** What the schema holds that matters at a commit. */
export interface Catalog {
  /** The quoted names of the constraints that start each transaction deferred. */
  deferred: readonly string[];
  /** One of those whose name also belongs to a constraint that does not. */
  ambiguous: string | undefined;
  routines: Routines;
  /** Whether some function leaves state behind. Defaults and policies can call it unnamed. */
  leavesState: boolean;
  /** From the name of each temporary relation to the word that DROP takes for it. */
  temporary: ReadonlyMap<string, string>;
}

const FIRST_USER_OID = 16384;

const DEFERRED = `
  select connamespace::regnamespace || '.' || quote_ident(conname), bool_and(condeferred)
  from pg_constraint where oid >= ${FIRST_USER_OID}
  group by connamespace, conname having bool_or(condeferred)`;

const SOURCES = `
  select proname, case prosrc when '' then pg_get_functiondef(p.oid) else prosrc end
  from pg_proc p join pg_language l on l.oid = prolang
  where p.oid >= ${FIRST_USER_OID} and lanname not in ('c', 'internal')
  union all
  select relname, quote_ident(proname)
  from pg_trigger join pg_class c on c.oid = tgrelid join pg_proc p on p.oid = tgfoid
  where not tgisinternal
  union all
  select relname, pg_get_viewdef(oid) from pg_class where oid >= ${FIRST_USER_OID} and relkind = 'v'`;

const TEMPORARY = `
  select relname, case relkind when 'v' then 'view' when 'S' then 'sequence' else 'table' end
  from pg_class where relnamespace = pg_my_temp_schema() and relkind in ('r', 'p', 'v', 'S')`;

export async function readCatalog(backend: Backend): Promise<Catalog> {
  const results = (await backend.run([DEFERRED, SOURCES, TEMPORARY])) as [string, string][][];
  const [deferred = [], sources = [], temporary = []] = results;
  const routines = linkRoutines(sources);
  return {
    deferred: deferred.filter(([, all]) => all === 't').map(([name]) => name),
    ambiguous: deferred.find(([, all]) => all !== 't')?.[0],
    routines,
    leavesState: [...routines.values()].some(
      ({ flags }) => flags.has('settings') || flags.has('cursor') || flags.has('constraint-modes'),
    ),
    temporary: new Map(temporary),
  };
}
