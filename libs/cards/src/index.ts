export * from './card.js';
export * from './ngspice.js';
export * from './physics/model-checks.js';
export * from './probe.js';
export * from './simulator-check.js';
export * from './spice.js';
export type { SpiceCard } from './test-bench.js';
export * from './verilog-a.js';
