import { cached } from '../cached.js';
import type { Config } from '../config/config.js';
import type { Setting } from '../config/keys.js';
import { buildModel } from '../model/build.js';
import type { Project } from '../source/project.js';
import type { Sources } from '../source/sources.js';
import { templateOf } from '../templates/load.js';
import { boilerplateOf } from './boilerplate.js';
import type { Output } from './changes.js';
import { headerOf } from '../header.js';
import type { PlacedMock } from './layout.js';

/** Makes the text of output files, and writes none of them. */
export class Renderer {
  readonly #replaced = new Set<string>();
  readonly #rules = new Map<string, string>();
  readonly #boilerplates = new Map<Setting, string>();

  constructor(
    private readonly config: Config,
    private readonly sources: Sources,
    private readonly cwd: string,
  ) {}

  async render(mocks: PlacedMock[]): Promise<Output> {
    const { file, settings, where } = mocks[0]!;
    const projectOf = (path: string): Project => this.sources.projectOf(path, settings);
    const model = buildModel(
      mocks,
      { file, project: projectOf(file), projectOf },
      this.#replaced,
      this.cwd,
    );
    for (const mock of mocks) {
      for (const [identity, { name }] of mock.replacements) {
        this.#rules.set(
          identity,
          `${mock.settings['replace-type'].where}: no mock names the type that ${name} replaces, so that rule has no effect.`,
        );
      }
    }
    const licence = settings['boilerplate-file'];
    const boilerplate = cached(this.#boilerplates, licence, () => boilerplateOf(licence));
    const code = await templateOf(settings.template)(model);
    return { file, where, text: `${headerOf(file, this.config.file)}\n${boilerplate}${code}` };
  }

  /** A warning for each rule of `replace-type` that nothing has used. */
  get idleRules(): string[] {
    return [...this.#rules]
      .filter(([identity]) => !this.#replaced.has(identity))
      .map(([, warning]) => warning);
  }
}
