export { benchmark, type BenchmarkOptions } from './benchmark.js';
