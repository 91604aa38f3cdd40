export * from './catalogue.js';
export * from './method.js';
export * from './options.js';
export * from './plot.js';
export { describeErrors } from './report/tables.js';
export * from './result.js';
export * from './run.js';
export * from './task.js';
export { overThreads } from './threads.js';
