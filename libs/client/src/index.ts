export * from './client.js';
export * from './job-events.js';
