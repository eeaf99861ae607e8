import { messageOf } from '@kit/core';
import { findEngine } from './engine.js';
import type { Launched } from './backends/launched.js';
import { maskText, maskUrl } from './secrets.js';
import { createServer, type Backend, type Server } from './server.js';

/** How to get one kind of server from each backend. */
export interface ServerKind {
  name: string;
  /** The variable that names an external server. */
  variable: string;
  /** The default image, and the variable and the option that choose another. */
  image: { name: string; variable: string; option?: string };
  /** Rejects unless a real request to an external server succeeds. */
  external(url: string): Promise<void>;
  /** These two resolve once a real request has succeeded. */
  container(image: string): Promise<Launched>;
  local(): Promise<Launched>;
}

async function chooseBackend({ variable }: ServerKind): Promise<Backend> {
  const forced = process.env.KIT_BACKEND;
  if (forced === 'container' || forced === 'local') return forced;
  if (forced) {
    throw new Error(
      `KIT_BACKEND is "${forced}". Set it to container or local, or unset it. ` +
        `An external server needs only ${variable}.`,
    );
  }
  if (process.env[variable]) return 'external';
  return (await findEngine()) === undefined ? 'local' : 'container';
}

async function useExternal(kind: ServerKind): Promise<Server> {
  const url = (process.env[kind.variable] ?? '').trim();
  const failure = await kind.external(url).then(() => undefined, messageOf);
  if (failure === undefined) return createServer(url, 'external');
  throw new Error(
    `Cannot use the ${kind.name} at ${kind.variable}=${maskUrl(url)}: ${maskText(failure, url)}\n` +
      `Correct ${kind.variable}, or unset it to let Kit start a server.`,
  );
}

function needsEngine({ name, variable, image }: ServerKind, asked: string): Error {
  const by = process.env[image.variable] ? image.variable : 'The option "image"';
  const [why, remedy] = process.env.KIT_BACKEND
    ? ['KIT_BACKEND is local', 'Unset KIT_BACKEND']
    : ['no container engine answers', 'Start Docker'];
  const instead = name === 'Postgres' ? ' The option "version" needs no engine.' : '';
  return new Error(
    `${by} asks for ${asked}, but ${why}. ${remedy}, or name a running server in ${variable}, ` +
      `or ask for no image.${instead}`,
  );
}

/** Starts a server on the first backend that applies. It never falls back from that one. */
export async function startServer(kind: ServerKind): Promise<Server> {
  const backend = await chooseBackend(kind);
  const asked = process.env[kind.image.variable] || kind.image.option;
  if (asked !== undefined && backend === 'local') throw needsEngine(kind, asked);
  if (asked !== undefined && backend === 'external')
    console.warn(`Kit: ${kind.variable} names a server, so the image ${asked} is not started.`);
  if (backend === 'external') return useExternal(kind);
  const image = asked ?? kind.image.name;
  try {
    const launched = await (backend === 'local' ? kind.local() : kind.container(image));
    return createServer(launched.url, backend, launched);
  } catch (error) {
    const [where, instead] =
      backend === 'local'
        ? ['as a local process', 'use a container engine']
        : [`in a container of ${image}`, `choose an image with ${kind.image.variable}`];
    const forced = process.env.KIT_BACKEND ? ` (KIT_BACKEND=${backend})` : '';
    // eslint-disable-next-line preserve-caught-error -- one error, which holds the cause's text
    throw new Error(
      `Cannot start ${kind.name} ${where}${forced}. ${messageOf(error)}\n` +
        `Mend that, or ${instead}, or name a running server in ${kind.variable}.`,
    );
  }
}
