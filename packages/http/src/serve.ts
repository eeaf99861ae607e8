import { scopeOf, type AnyScope } from '@kit/core';
import { serverOf, type App } from './app.js';
import { client, type Api } from './client.js';
import { anonymous } from './identity.js';
import { Ledger } from './ledger.js';
import { listen, remote } from './target.js';

/**
 * Serves `app` on a free loopback port until the test ends, and gives a client for it. A request
 * that is built and never awaited fails the test. The app itself is not closed.
 *
 * @example
 * const api = await serve(t, app);
 * await api.get('/users/1').expect(200).expectJson({ name: 'Alice' });
 */
export async function serve(scope: AnyScope, app: App): Promise<Api> {
  const t = scopeOf('serve', scope);
  const ledger = new Ledger();
  const opening =
    typeof app === 'string' || app instanceof URL
      ? Promise.resolve(remote(app))
      : serverOf(app).then(listen);
  // Registered before the first await, so that the listener closes even if the test ends first.
  t.onTestFinished(async () => {
    const problem = ledger.close();
    await (await opening.catch(() => undefined))?.close();
    // A test that has failed leaves requests behind as a matter of course.
    if (problem !== undefined && t.task.result?.state !== 'fail') throw problem;
  });
  return client(await opening, ledger, anonymous());
}
