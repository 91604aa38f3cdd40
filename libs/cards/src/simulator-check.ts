import { describeConditions } from 'pinchoff/circuit';
import { type Check, count, ignoreProgress, type ProgressListener } from 'pinchoff/core';
import { maxBy } from 'pinchoff/numerics';
import { embeddedNgspice, type Simulator, SimulatorError } from './ngspice.js';
import type { Probe } from './probe.js';
import type { SpiceCard } from './test-bench.js';
import { trialsOf } from './trials.js';

export const SIMULATOR_CHECK = 'simulator';
export const SIMULATOR_TOLERANCE = 1e-4;

/** Runs a card's own text in ngspice, and compares its DC, S-parameters and noise with the fit's. */
export async function checkInSimulator(
  card: SpiceCard,
  probes: readonly Probe[],
  progress: ProgressListener = ignoreProgress,
  simulator: Simulator = embeddedNgspice,
): Promise<Check> {
  const verdict = { name: SIMULATOR_CHECK, limit: SIMULATOR_TOLERANCE };
  if (probes.length === 0) return { ...verdict, passed: false, detail: 'nothing was simulated' };
  const trials = trialsOf(card, probes);
  const results: { quantity: string; probe: Probe; miss: number }[] = [];
  try {
    for (const [done, { quantity, netlist, misses }] of trials.entries()) {
      progress({ fraction: done / trials.length, message: 'checking the card in ngspice' });
      results.push(...misses(await simulator(netlist)).map((each) => ({ quantity, ...each })));
    }
  } catch (error) {
    if (!(error instanceof SimulatorError)) throw error;
    return { ...verdict, passed: false, detail: `ngspice could not run it: ${error.message}` };
  }
  const { quantity, probe, miss } = maxBy(results, (result) => result.miss);
  if (miss === Infinity) {
    return { ...verdict, passed: false, detail: `the fit's ${quantity} is not finite` };
  }
  const passed = miss <= SIMULATOR_TOLERANCE;
  const compared = new Intl.ListFormat('en-GB').format(new Set(results.map((r) => r.quantity)));
  const detail = passed
    ? `ngspice is within ${miss.toExponential(1)} of the fit in ${compared}, over ${count(probes.length, 'case')}`
    : `${quantity} from ngspice is ${miss.toExponential(1)} off the fit, at ${placeOf(probe)}`;
  return { ...verdict, passed, value: miss, detail };
}

function placeOf(probe: Probe): string {
  if (probe.variant) return `the variant ${probe.variant}`;
  return probe.bias || probe.voltages ? describeConditions(probe) : 'its own bias';
}
