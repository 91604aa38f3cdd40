// AssemblyScript, compiled to WebAssembly by scripts/prepare.js. The kernels work on columns of
// doubles, two rows at a time. Addresses are in bytes, and the caller owns the free memory.
export { BATCH } from './columns';
export { cholesky } from './cholesky';
export { addGram, addProjections } from './gram';
export { activate, backpropagate, combine, outerProducts, products } from './layers';

/** The first byte after the tables of constants. */
export function freeMemory(): usize {
  return __heap_base;
}
