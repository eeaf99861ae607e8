import { createRequire } from 'node:module';

type Part = 'Request' | 'Response';

/** An interaction that is being declared. Each text is a plain value, or a matcher as JSON. */
export type Declaration = {
  uponReceiving(description: string): void;
  given(state: string): void;
  givenWithParams(state: string, params: string): void;
  withRequest(method: string, path: string): void;
  withQuery(name: string, index: number, value: string): void;
  withStatus(status: number): void;
} & Record<`with${Part}Header`, (name: string, index: number, value: string) => void> &
  Record<`with${Part}Body`, (text: string, type: string) => void> &
  Record<`with${Part}MatchingRules`, (rules: string) => void>;

/** What a mock server holds against a request, or against its absence. */
interface Complaint {
  type: 'missing-request' | 'request-not-found' | 'request-mismatch';
  mismatches?: { mismatch?: string; path?: string }[];
}

export interface ConsumerPact {
  newInteraction(description: string): Declaration;
  writePactFile(folder: string): void;
  createMockServer(host: string): number;
  mockServerMismatches(port: number): Complaint[];
  cleanupMockServer(port: number): void;
}

interface PactCore {
  default: { verifyPacts(options: object): Promise<string> };
  makeConsumerPact(consumer: string, provider: string, spec: number, log: string): ConsumerPact;
}

let loaded: PactCore | undefined;

/** The pact-core of the Pact that the user installed. */
export function pactCore(): PactCore {
  process.env.PACT_DO_NOT_TRACK = 'true';
  return (loaded ??= createRequire(createRequire(import.meta.url).resolve('@pact-foundation/pact'))(
    '@pact-foundation/pact-core',
  ) as PactCore);
}
