export * from './small-signal/index.js';
export * from './large-signal/index.js';
export * from './noise/index.js';
export * from './neural/index.js';
