import { createHash } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { relative } from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { escapeRegExp } from '@kit/core';
import type {
  Reporter,
  TestCase,
  TestModule,
  TestSequencer,
  TestSpecification,
  TestSuite,
  Vitest,
} from 'vitest/node';
import { FOLDER_VARIABLE, idOf, type Plan, type Result, type Run, type TestId } from '../run.js';

const ERROR_LIMIT = 2000;

function fileOf(path: string): string {
  return relative(process.cwd(), path).replaceAll('\\', '/');
}

function textOf(error: { message?: string } | undefined): string | undefined {
  return error && stripVTControlCharacters(error.message ?? '').slice(0, ERROR_LIMIT);
}

/** vitest matches a name with its describe blocks, joined in a way that differs between versions. */
function patternOf(tests: readonly TestId[]): RegExp {
  const names = tests.map(({ name }) => escapeRegExp(name).replaceAll(' > ', ' (?:> )?'));
  return new RegExp(`^ ?(?:${names.join('|')})$`);
}

function choose(
  specifications: readonly TestSpecification[],
  only: readonly TestId[],
): TestSpecification[] {
  return specifications
    .map((specification) => {
      const { project, moduleId } = specification;
      const file = fileOf(moduleId);
      const isHere = (test: TestId): boolean =>
        test.file === file && (test.project ?? project.name) === project.name;
      return { specification, place: only.findIndex(isHere), tests: only.filter(isHere) };
    })
    .filter(({ place }) => place !== -1)
    .sort((a, b) => a.place - b.place)
    .map(({ specification, tests }) =>
      Object.assign(specification, { testNamePattern: patternOf(tests) }),
    );
}

/** An order that depends on the seed and the files' names alone. */
function shuffle(specifications: readonly TestSpecification[], seed: number): TestSpecification[] {
  const rank = ({ moduleId }: TestSpecification): Buffer =>
    createHash('sha256')
      .update(`${seed} ${fileOf(moduleId)}`)
      .digest();
  return specifications.toSorted((a, b) => rank(a).compare(rank(b)));
}

/** A hook of a describe block or a file that failed takes its tests with it. */
function hookError(parent: TestSuite | TestModule): string | undefined {
  return (
    textOf(parent.errors()[0]) ?? (parent.type === 'suite' ? hookError(parent.parent) : undefined)
  );
}

function resultOf(test: TestCase): Result {
  const id = idOf({
    file: fileOf(test.module.moduleId),
    name: test.fullName,
    project: test.project.name,
  });
  const { state, errors } = test.result();
  if (test.options.mode === 'skip' || test.options.mode === 'todo')
    return { ...id, state: 'skipped' };
  // A test's own `retry` cannot be turned off, but the errors of its failed attempts remain.
  const error =
    textOf(errors?.[0]) ??
    hookError(test.parent) ??
    (state === 'pending' ? 'It did not finish.' : undefined);
  if (error !== undefined || state === 'failed')
    return { ...id, state: 'failed', error: error ?? '' };
  return { ...id, state: state === 'passed' ? 'passed' : 'skipped' };
}

/** Runs inside vitest: it puts the plan into effect, and writes down what happened. */
export default class FlakyReporter implements Reporter {
  readonly #folder = process.env[FOLDER_VARIABLE] ?? '';
  readonly #plan = JSON.parse(readFileSync(`${this.#folder}/plan.json`, 'utf8')) as Plan;
  readonly #began = new Map<string, number>();

  onInit(vitest: Vitest): void {
    const { seed, only } = this.#plan;
    class Sequencer implements TestSequencer {
      shard = (all: TestSpecification[]): ReturnType<TestSequencer['shard']> =>
        only === undefined ? new Original(vitest).shard(all) : all;
      sort = (all: TestSpecification[]): TestSpecification[] =>
        only === undefined ? shuffle(all, seed) : choose(all, only);
    }
    const Original = vitest.config.sequence.sequencer;
    for (const { config } of [vitest, ...vitest.projects]) {
      Object.assign(
        config,
        { retry: 0, bail: 0 },
        only && { maxWorkers: 1, fileParallelism: false },
      );
      config.sequence = { ...config.sequence, seed, shuffle: true, sequencer: Sequencer };
    }
  }

  onTestCaseReady({ id }: TestCase): void {
    this.#began.set(id, this.#began.size);
  }

  onTestRunEnd(modules: readonly TestModule[], errors: readonly { message: string }[]): void {
    const place = ({ id }: TestCase): number => this.#began.get(id) ?? this.#began.size;
    const tests = modules
      .flatMap((module) => [...module.children.allTests()])
      .sort((a, b) => place(a) - place(b));
    const unloaded = modules.filter(
      (module) => module.children.size === 0 && module.errors().length > 0,
    );
    const run: Run = {
      seed: this.#plan.seed,
      results: tests.map(resultOf),
      problems: [
        ...unloaded.map(
          (module) => `${fileOf(module.moduleId)} failed to load: ${hookError(module)}`,
        ),
        ...errors.map((error) => `An error outside any test: ${textOf(error)}`),
      ],
    };
    writeFileSync(`${this.#folder}/run.json`, JSON.stringify(run));
  }
}
