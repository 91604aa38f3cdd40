export * from './contents.js';
export * from './ingest/events.js';
export * from './mdif/write.js';
export * from './measurement.js';
export * from './quantities.js';
