import { FUNCTIONS, isTrue, type Environment, type Parameter, type Value } from './functions.js';
import type { Expression, Part } from './parse.js';

type Variables = Readonly<Record<string, string>>;

const LONGEST = 4096;

function kindOf(value: Value): Parameter | 'boolean' {
  if (Array.isArray(value)) return 'list';
  return typeof value === 'string' ? 'text' : (typeof value as 'number' | 'boolean');
}

function valueOf(expression: Expression, variables: Variables, env: Environment): Value {
  if ('literal' in expression) return expression.literal;
  if ('variable' in expression) return variables[expression.variable]!;
  const definition = FUNCTIONS.get(expression.call)!;
  const args = expression.args.map((arg) => valueOf(arg, variables, env));
  if (definition.takes.some((kind, at) => kind !== 'value' && kind !== kindOf(args[at]!))) {
    const [wanted, given] = [definition.takes.join(', '), args.map(kindOf).join(', ')];
    throw new Error(`${expression.call} takes (${wanted}), but is given (${given}).`);
  }
  const value = definition.run.call(env, ...(args as never[]));
  if (String(value).length > LONGEST) throw new Error(`it gives over ${LONGEST} characters.`);
  return value;
}

export function evaluate(parts: Part[], variables: Variables, env: Environment): string {
  const texts = parts.map((part) => {
    if ('condition' in part) {
      const taken = isTrue(valueOf(part.condition, variables, env)) ? part.yes : part.no;
      return evaluate(taken, variables, env);
    }
    const value = valueOf(part, variables, env);
    if (Array.isArray(value)) throw new Error('it gives a list. Pass that to join or index.');
    return String(value);
  });
  return texts.join('');
}
