import { DEFAULT_LIMITS } from 'pinchoff/core';
import { sourcesAt } from 'pinchoff/formats';
import { measurementsOf } from '../test/support/measurements.js';
import { medianSeconds, peakMegabytes } from './harness.js';

export interface ReadingCost {
  seconds: number;
  /** The peak of the first reading, above the memory in use before it. */
  megabytes: number;
}

const [path, runs] = process.argv.slice(2);
const limits = { ...DEFAULT_LIMITS, frequencies: 1_000_000 };
const sources = await sourcesAt([path]);
const read = (): Promise<unknown> => measurementsOf(sources, { limits });

const idle = process.memoryUsage.rss() / 2 ** 20;
await read();
const megabytes = peakMegabytes() - idle;
const cost: ReadingCost = { megabytes, seconds: await medianSeconds(read, Number(runs)) };
console.log(JSON.stringify(cost));
