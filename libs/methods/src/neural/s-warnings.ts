import { percent, type Warning } from 'pinchoff/core';
import type { SCase } from 'pinchoff/fet';
import { maxBy, mean } from 'pinchoff/numerics';
import { describeBias, type Network, traceEnergies } from 'pinchoff/rf';

/** Some sweeps, and what a model gives for each. */
interface Compared {
  cases: readonly SCase[];
  modelled: readonly Network[];
}

const TRACES = ['S11', 'S12', 'S21', 'S22'];
/** Of one trace at one bias. A mean over traces and biases would hide a wrong gain. */
const POOR_ERROR = 0.1;

/** Tells a model that misses what it was trained on from one that misses only what it never saw. */
export function poorSFits(device: string, trained: Compared, heldOut: Compared): Warning[] {
  const [fitted, blind] = [trained, heldOut].map(poorTraces);
  const advice = fitted
    ? 'Narrow the range of biases, try larger sizes, or use a large-signal model'
    : 'The biases are too far apart there for this model; a large-signal one bridges them better';
  const findings = [
    ...(fitted ? [`the model misses its own measurements: ${fitted}`] : []),
    ...(blind ? [`the model predicts held-out biases poorly: ${blind}`] : []),
  ];
  return findings.length > 0
    ? [{ message: `${device}: ${findings.join('. And ')}. ${advice}` }]
    : [];
}

/** How many biases have a poor trace, and which is the worst; nothing if none has. */
function poorTraces({ cases, modelled }: Compared): string | undefined {
  const errors = cases.map((each, k) => {
    const sizes = traceEnergies(each.network);
    return Array.from(traceEnergies(modelled[k], each.network), (miss, trace) => ({
      ...{ each, trace },
      error: Math.sqrt(miss / (sizes[trace] || each.network.frequency.length)),
    }));
  });
  const poor = errors.filter((traces) => traces.some(({ error }) => error > POOR_ERROR));
  if (poor.length === 0) return undefined;
  const { each, trace, error } = maxBy(poor.flat(), (one) => one.error);
  const power = each.inputs.pin === undefined ? '' : `, ${each.inputs.pin} dBm`;
  const usual = mean(errors.flat().map((one) => one.error));
  return (
    `the S error is ${percent(usual)}, a trace is over ${percent(POOR_ERROR)} off at ${poor.length} of ${cases.length} biases, ` +
    `and ${TRACES[trace]} is ${percent(error)} off at ${describeBias(each.measured.bias)}${power}`
  );
}
