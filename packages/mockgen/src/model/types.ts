/** A public member of a mocked type. */
export interface MockMember {
  /** Code for the member's key: `'find'`, or `Symbol.iterator`. */
  readonly key: string;
  /** `async` is a method whose every overload returns a promise. */
  readonly kind: 'method' | 'async' | 'property';
  readonly optional: boolean;
  /** How many signatures a method has. 0 for a property. */
  readonly overloads: number;
}

/** One mock. */
export interface MockModel {
  /** The name of the mocked type: `Repository`. */
  readonly name: string;
  /** The name to export the mock by: `mockRepository`. */
  readonly mockName: string;
  /** Code for the mocked type: `Repository<T>`. */
  readonly type: string;
  /** Code that declares the type's parameters: `<T extends Row = Row>`, or nothing. */
  readonly typeParameters: string;
  /** Inherited members too, in the order of their keys. */
  readonly members: readonly MockMember[];
  /** Set if the type has call or construct signatures. */
  readonly call?: { readonly kind: 'method' | 'async'; readonly overloads: number };
  /** Set if the type has an index signature, or members that depend on a type argument: what each member that is not listed is. */
  readonly index?: Pick<MockMember, 'kind' | 'overloads'>;
}

/** One output file, as a template sees it. */
export interface MockFile {
  /** The imports that the mocks' code needs, and copies of any types that cannot be imported. */
  readonly preamble: string;
  readonly mocks: readonly MockModel[];
  /** Gives an identifier like `wanted` that nothing else in the file has. */
  readonly unique: (wanted: string) => string;
}

/**
 * The default export of a custom template. It gives a file's code, and kit-mockgen puts the header
 * and the boilerplate above that.
 *
 * @example
 * export default ({ mocks }) => mocks.map((mock) => `export const ${mock.mockName} = {};\n`).join('');
 */
export type Template = (file: MockFile) => string | Promise<string>;
