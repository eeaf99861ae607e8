import { Factory } from 'fishery';
import type { NewUser, User, UserRepository } from '../src/ports.js';

// Each test makes factories of its own. A shared one would count on from test to test, and a test's
// data would depend on which tests ran before it.

/** Users as a repository gives them, for a stub to answer with. */
export function userFactory() {
  return Factory.define<User>(({ sequence }) => ({
    id: sequence,
    email: `user${sequence}@example.com`,
    name: `User ${sequence}`,
    createdAt: new Date(Date.UTC(2024, 0, sequence)),
  }));
}

/** `create` and `createList` store users in `repository`, which may be the fake or the real one. */
export function newUserFactory(repository: UserRepository) {
  // createList() starts its inserts at once. Taking turns gives each user the same id in every run.
  let previous: Promise<unknown> = Promise.resolve();
  return Factory.define<NewUser, unknown, User>(({ sequence, onCreate }) => {
    onCreate((user) => {
      const created = previous.then(() => repository.create(user));
      previous = created.catch(() => {});
      return created;
    });
    return {
      email: `user${sequence}@example.com`,
      name: `User ${sequence}`,
      passwordHash: `hash ${sequence}`,
    };
  });
}
