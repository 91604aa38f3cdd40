export * from './card.js';
export * from './ngspice.js';
export * from './simulator-check.js';
export * from './spice.js';
export * from './verilog-a.js';
