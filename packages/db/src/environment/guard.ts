import { MAINTENANCE } from '../cluster/names.js';
import { inspectLogins, type Endpoint } from './logins.js';
import { addressOf, hostKey, targetsIn, type Target } from './targets.js';
import { STANDARD_VARIABLES, type Environment, type VariableMap } from './variables.js';

/** What a guard protects. It can be sent to another process. */
export interface GuardRules {
  targets: Target[];
  /** The variables of `allowConnectionsTo`. */
  allowed: string[];
  /** The `env` option. */
  map: VariableMap;
  /** Says why the application did not get Kit's database, where that is known. */
  cause?: string;
}

const USUAL_CAUSE =
  "The code read its settings before Kit set them, or overwrote them, as dotenv's `override` " +
  'does, or it reads variables that Kit does not set: name those in the `env` option.';

/** Keeps this thread from logging in to the databases that the environment named before Kit did. */
export class Guard {
  readonly #refusals = new Set<string>();
  readonly stop: () => void;
  readonly #rules: GuardRules;
  readonly #targets: Target[];
  #followed: (() => Environment) | undefined;
  #proxyPort: number | undefined;
  #own: { port: number; database: string } | undefined;

  constructor(rules: GuardRules) {
    this.#rules = rules;
    this.#targets = [...rules.targets];
    this.stop = inspectLogins({
      login: (endpoint, database) => this.#refusalOf(endpoint, database),
      unreachable: (endpoint) => {
        const [target] = this.#targetsAt(endpoint);
        return target && `That is ${this.#describe(target)}`;
      },
    });
  }

  /** The refusals since the last call. Each fails its test, even if the application caught the error. */
  takeRefusals(): string[] {
    const refusals = [...this.#refusals];
    this.#refusals.clear();
    return refusals;
  }

  /** Lets through every login at the port of this machine where Kit's proxy listens. */
  exemptProxy(port: number): void {
    this.#proxyPort = port;
  }

  /** Lets through the database that migrations are to fill, and the maintenance databases of its server. */
  exemptDatabase(own: { port: number; database: string }): void {
    this.#own = own;
  }

  /**
   * Until `settle`, also guards whatever Kit's variables hold in `env`, now and at each login. That
   * catches a file that Kit does not know of, loaded over them.
   */
  follow(env: () => Environment): void {
    this.#followed = env;
    this.#learn();
  }

  /** From now on a test may point those variables at a database of its own. */
  settle(): void {
    this.#learn();
    this.#followed = undefined;
  }

  #learn(): void {
    const { map } = this.#rules;
    const env = this.#followed?.() ?? {};
    const names = Object.keys({ ...STANDARD_VARIABLES, ...map });
    const own = Object.fromEntries(names.map((name) => [name, env[name]]));
    for (const target of targetsIn(own, 'the environment', map)) {
      const isKnown = this.#targets.some(
        (each) => each.variable === target.variable && addressOf(each) === addressOf(target),
      );
      if (!isKnown) this.#targets.push(target);
    }
  }

  #targetsAt(endpoint: Endpoint, database?: string): Target[] {
    const hosts = endpoint.hosts.map(hostKey);
    if (endpoint.port === this.#proxyPort && hosts.includes('localhost')) return [];
    if (this.#own !== undefined && database === this.#own.database) return [];
    this.#learn();
    const onServer = this.#targets.filter(
      (target) => target.port === endpoint.port && hosts.includes(target.host),
    );
    const named = onServer.filter(
      (target) => database === undefined || (target.database ?? database) === database,
    );
    // From a maintenance database, code can drop the guarded one.
    const reachesAll =
      named.length === 0 &&
      endpoint.port !== this.#own?.port &&
      MAINTENANCE.includes(database ?? '');
    const found = reachesAll ? onServer : named;
    return found.some(({ variable }) => this.#rules.allowed.includes(variable)) ? [] : found;
  }

  #refusalOf(endpoint: Endpoint, database: string): string | undefined {
    const [target] = this.#targetsAt(endpoint, database);
    if (target === undefined) return undefined;
    const way = (target.database ?? database) === database ? '' : `"${database}" on the server of `;
    const refusal =
      `Kit refused a connection to ${way}${this.#describe({ ...target, database: target.database ?? database })}\n` +
      `If tests may change that database, add the option allowConnectionsTo: ['${target.variable}'].`;
    this.#refusals.add(refusal);
    return refusal;
  }

  #describe(target: Target): string {
    return (
      `${addressOf(target)}, which ${target.variable} in ${target.source} names. ` +
      `It is not a test database.\n${this.#rules.cause ?? USUAL_CAUSE}`
    );
  }
}
