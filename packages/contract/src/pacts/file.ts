import { byText, isRecord, readText } from '@kit/core';
import { canonicalJson } from '../label.js';
import { labelOfInteraction, type Interaction } from './recording.js';
import type { Source } from './run.js';

/** The version of `metadata.kit`. The rest of the file is a plain V4 pact. */
const FORMAT = 1;

export interface Pact {
  consumer: string;
  provider: string;
  /** By label. */
  entries: Map<string, { interaction: Interaction; sources: Source[] }>;
}

interface Stored {
  consumer: { name: string };
  provider: { name: string };
  interactions: Interaction[];
  metadata: {
    pactSpecification: { version: string };
    /** Beside the interactions, not in them: a broker would take a moved test for a new contract. */
    kit: { format: number; sources: Record<string, Source[]> };
  };
}

export function fileNameOf({ consumer, provider }: Pick<Pact, 'consumer' | 'provider'>): string {
  // A name such as "@shop/orders" must not become a folder.
  const safe = (name: string): string => name.replace(/[^\p{L}\p{N} _.@-]/gu, '_');
  return `${safe(consumer)}-${safe(provider)}.json`;
}

export function formatPact({ consumer, provider, entries }: Pact): string {
  const sorted = [...entries].sort(([a], [b]) => byText(a, b));
  const sources = sorted.map(([label, entry]): [string, Source[]] => {
    const unique = new Map(entry.sources.map((source) => [canonicalJson(source), source]));
    return [label, [...unique.keys()].sort().map((key) => unique.get(key)!)];
  });
  const stored: Stored = {
    consumer: { name: consumer },
    provider: { name: provider },
    interactions: sorted.map(([, { interaction }]) => interaction),
    metadata: {
      pactSpecification: { version: '4.0' },
      kit: { format: FORMAT, sources: Object.fromEntries(sources) },
    },
  };
  return `${canonicalJson(stored, 2)}\n`;
}

/** The pact at `path`, or undefined if the file is not one that Kit wrote. */
export function readOwnPact(path: string): Pact | undefined {
  let stored: Stored;
  try {
    stored = JSON.parse(readText(path)) as Stored;
  } catch {
    return undefined;
  }
  const kit = (stored as Partial<Stored> | null)?.metadata?.kit;
  if (!isRecord(kit)) return undefined;
  if (kit.format !== FORMAT) {
    throw new Error(`${path} has format ${kit.format}, which a later Kit wrote. Upgrade @kit/contract.`);
  }
  const sources = new Map(Object.entries(kit.sources));
  const entries: Pact['entries'] = new Map();
  for (const interaction of stored.interactions) {
    const label = labelOfInteraction(interaction);
    entries.set(label, { interaction, sources: sources.get(label) ?? [] });
  }
  return { consumer: stored.consumer.name, provider: stored.provider.name, entries };
}
