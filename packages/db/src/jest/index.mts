// Jest would hand a .js file to the project's transformer. It leaves .mjs to Node.
export { PostgresEnvironment as default } from './environment.js';
