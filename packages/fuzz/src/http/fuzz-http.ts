import {
  callSite,
  checkOptions,
  checkScope,
  checkTarget,
  curlLine,
  maskSecrets,
  messageOf,
  parseDuration,
  type Duration,
  type TestScope,
} from '@kit/core';
import { pick } from '../values/random.js';
import { clip } from '../values/wording.js';
import { run } from '../engine/run.js';
import { checkCount } from '../engine/settings.js';
import { CannotRun, Finding, type Rerun, type Target } from '../engine/target.js';
import { draftBreeder } from './breeder.js';
import { acceptVariant, JSON_TYPE, variantOf, type Draft, type Variant } from './draft.js';
import { kindOfAnswer } from './kind-of-answer.js';
import { absences, mutate, sweep } from './mutate.js';
import { Route, type RouteOptions } from './route.js';
import { Sender, type Outgoing } from './send.js';
import { candidateOf } from './simplify.js';
import { Tally } from './tally.js';

export interface FuzzHttpOptions extends RouteOptions {
  /** What the examples are answered with. Default: any status from 200 to 299. */
  status?: number | readonly number[];
  /** How long an answer may take before it counts as a hang. Default: `'5s'`. */
  timeout?: Duration;
  /** How many random requests an ordinary run sends after its fixed ones. Default: 100. */
  runs?: number;
  /** A host other than loopback that may be sent to. */
  allowHost?: string;
  /** Tells the saved failures of one test's calls apart. Default: the order of the calls. */
  name?: string;
}

type Service = string | { url: string; headers?: Record<string, string> };
type ServiceSource = string | ((t: TestScope) => Service | Promise<Service>);

const OPTIONS = [
  'method',
  'path',
  'params',
  'query',
  'examples',
  'headers',
  'status',
  'timeout',
  'runs',
  'allowHost',
  'name',
];
const LONGEST_SWEEP = 1000;

function curlOf({ base, path, ...request }: Outgoing): string {
  return curlLine({ ...request, url: base.origin + path });
}

/** A failure whose curl line is made when it is read, since that may write a long body to a file. */
function finding(kind: string, what: string, request: Outgoing): Finding {
  let message: string | undefined;
  const get = (): string => (message ??= `${what}\n${curlOf(request)}`);
  return Object.defineProperty(new Finding(kind), 'message', { get });
}

async function locate(
  source: ServiceSource,
  t: TestScope,
  { allowHost, headers: always }: FuzzHttpOptions,
): Promise<Pick<Outgoing, 'base' | 'headers'>> {
  try {
    const service = typeof source === 'function' ? await source(t) : source;
    const { url, headers } = typeof service === 'object' ? service : { url: service, headers: {} };
    const all = Object.entries({ ...always, ...headers });
    return {
      base: checkTarget('fuzzHttp', url, allowHost),
      headers: Object.fromEntries(all.map(([name, value]) => [name.toLowerCase(), value])),
    };
  } catch (cause) {
    throw new CannotRun(`The service could not be set up: ${messageOf(cause)}`, { cause });
  }
}

function httpTarget(
  source: ServiceSource,
  options: FuzzHttpOptions,
  sender: Sender,
  tally: Tally,
): Target<Variant> {
  const route = new Route(options);
  const title = `${route.method} ${options.path}`;
  const examples = route.examples.map(variantOf);
  const share = Math.ceil(LONGEST_SWEEP / examples.length);
  const fixed = [absences, (example: Draft) => sweep(example, share)].flatMap((changesOf) =>
    route.examples.flatMap((example) =>
      Array.from(changesOf(example), (draft) => candidateOf(draft, example)),
    ),
  );
  let last: Outgoing | undefined;
  // A token may expire, or a request may delete the row, and then the rest have tested nothing.
  async function checkStillOpen(rerun: Rerun<Variant>): Promise<void> {
    tally.expectControl();
    await rerun(examples[0]!);
    tally.checkControl(title);
  }

  return {
    caller: 'fuzzHttp',
    name: options.name,
    examples,
    runs: fixed.length + (options.runs ?? 100),
    generate(random, index) {
      const example = pick(random, route.examples);
      return fixed[index] ?? candidateOf(mutate(example, random), example);
    },
    breeder: () => draftBreeder(route.examples),
    async check(variant, t) {
      const { base, headers } = await locate(source, t, options);
      const { body, contentType = headers['content-type'] ?? JSON_TYPE } = variant;
      if (body === undefined || contentType === '') delete headers['content-type'];
      else headers['content-type'] = contentType;
      const path = base.pathname.replace(/\/$/, '') + route.pathOf(variant);
      const request = (last = { base, method: route.method, path, headers, body });
      const answer = await sender.send(request);
      if ('problem' in answer)
        throw finding(answer.problem.replace(/ \(.*/s, ''), `${title} ${answer.problem}.`, request);
      tally.add(answer);
      if (answer.status < 500) return;
      throw finding(
        kindOfAnswer(answer, [variant, ...examples]),
        `${title} answered ${answer.status}: ${clip(maskSecrets(answer.body), 500)}`,
        request,
      );
    },
    async checkPass(rerun) {
      tally.checkReached(title);
      await checkStillOpen(rerun);
    },
    async checkExplored(rerun) {
      tally.checkUnthrottled(title);
      await checkStillOpen(rerun);
    },
    show: (variant) => {
      const path = (last?.base.pathname.replace(/\/$/, '') ?? '') + route.pathOf(variant);
      return last === undefined ? title : curlOf({ ...last, path, body: variant.body });
    },
    accept: acceptVariant,
  };
}

/**
 * Sends a route its examples with odd values, wrong types and broken JSON in them. A 5xx, a hang
 * or a dropped connection fails the test, with a shrunk request that is saved and replayed.
 *
 * `service` is a base URL, or a function that sets the service up before each request.
 *
 * @example
 * await fuzzHttp(t, api.url, { method: 'POST', path: '/users', examples: [{ name: 'Alice' }] });
 */
export async function fuzzHttp(
  t: TestScope,
  service: ServiceSource,
  options: FuzzHttpOptions,
): Promise<{ statuses: Record<number, number> }> {
  checkScope('fuzzHttp', t);
  checkOptions('fuzzHttp', options, OPTIONS);
  checkCount('fuzzHttp', 'runs', options.runs ?? 100, 0);
  if (typeof service !== 'function') checkTarget('fuzzHttp', service, options.allowHost);
  const timeout = parseDuration(options.timeout ?? '5s', 'The timeout of fuzzHttp()');
  if (timeout === 0) throw new RangeError('fuzzHttp() needs a timeout above 0.');
  // A service that is started again on the same port would find its old connection dead.
  const sender = new Sender(timeout, typeof service === 'string');
  const tally = new Tally(options.examples?.length ?? 1, options.status);
  const target = httpTarget(service, options, sender, tally);
  // Exploring may go on after this call has returned.
  t.onTestFinished(() => sender.close());
  await run(t, target, callSite(fuzzHttp));
  console.log(`fuzzHttp ${options.method} ${options.path}: ${tally.toString()}`);
  return { statuses: tally.statuses };
}
