import { checkModel, type Probe, probesOf } from 'pinchoff/cards';
import { atRf, type Model, type ValidRange } from 'pinchoff/circuit';
import { type Check, ignoreProgress, type ProgressListener } from 'pinchoff/core';
import {
  allBiases,
  bandOf,
  drainPoints,
  type Fet,
  fetCircuit,
  type FetData,
  type FetResponse,
  levels,
  type MeasurementConditions,
  narrowSpans,
  type PreparedFet,
} from 'pinchoff/fet';
import { extent, groupBy } from 'pinchoff/numerics';

export const LARGE_SIGNAL_FAMILY = 'large-signal';

/** The ranges that the measurements covered. The gate's is that in which the drain was driven. */
export function validityOf(data: FetData): ValidRange[] {
  const biases = [...drainPoints(data), ...data.sweeps];
  const range = (quantity: string, unit: string, [low, high]: [number, number]): ValidRange[] =>
    low < high ? [{ quantity, unit, low, high }] : [];
  const conditions = allBiases(data).map((bias) => bias.conditions);
  return [
    ...range('vgs', 'V', extent(biases.flatMap(({ vgs, vds }) => (vds === 0 ? [] : [vgs])))),
    ...range('vds', 'V', extent(biases.map(({ vds }) => vds))),
    ...narrowSpans(data).map(({ quantity, rf: [low, high] }) => ({
      quantity: atRf(quantity),
      unit: 'V',
      low,
      high,
    })),
    ...range('frequency', 'Hz', bandOf(data)),
    ...range('temperature', 'K', extent(conditions.map(({ temperature }) => temperature))),
  ];
}

/** The finger counts and widths that were measured, for a card that takes them. */
export function sizeValidity(sizes: readonly MeasurementConditions[]): ValidRange[] {
  const [counts, widths] = [
    extent(sizes.map(({ fingers }) => fingers)),
    extent(sizes.map(({ fingerWidth }) => fingerWidth)),
  ];
  return [
    { quantity: 'nf', unit: '', low: counts[0], high: counts[1] },
    { quantity: 'wf', unit: 'm', low: widths[0], high: widths[1] },
  ];
}

/** The model of a transistor that was fitted to a device's data. */
export function fetModel(
  { name, data, nominal }: Pick<PreparedFet, 'name' | 'data' | 'nominal'>,
  fet: Fet,
  title: string,
  family: string = LARGE_SIGNAL_FAMILY,
): Model {
  const circuit = fetCircuit(fet, nominal);
  const scales = circuit.parameters.some((parameter) => parameter.name === 'nf');
  const validity = [...validityOf(data), ...(scales ? sizeValidity([nominal]) : [])];
  const { temperature } = nominal;
  return { device: name, family, title, circuit, temperature, variants: [], validity };
}

/**
 * The usual probes. Those that are plain biases expect what the fit's own equations give, so that
 * the simulator check also finds a circuit that was put together wrongly.
 */
export function fetProbes(
  model: Model,
  response: FetResponse,
  size: MeasurementConditions,
  parameters?: Record<string, number>,
): Probe[] {
  return probesOf(model, { parameters }).map((probe) => {
    const { vgs, vds } = probe.bias ?? {};
    if (vgs === undefined || vds === undefined || probe.ports) return probe;
    const bias = {
      vgs,
      vds,
      conditions: { ...size, temperature: probe.temperature ?? size.temperature },
    };
    const { id, ig } = response.currents(bias);
    const expected = { ...probe.expected, ...response.network(bias, probe.expected.frequency) };
    return { ...probe, expected, currents: { d: id, g: ig } };
  });
}

/** The physics checks. A negative output conductance is allowed as far as the data have one. */
export function fetChecks(
  model: Model,
  prepared: Pick<PreparedFet, 'data' | 'intrinsic'>,
  progress: ProgressListener = ignoreProgress,
): Check[] {
  // Self-heating accounts for the droop of the DC curves, and the check turns it off.
  const heats = model.circuit.parameters.some(({ unit }) => unit === 'K/W');
  return checkModel(model, { leastGds: leastGdsOf(prepared, heats), progress });
}

/** The most negative output conductance in the data, or zero. */
export function leastGdsOf(
  { data, intrinsic }: Pick<PreparedFet, 'data' | 'intrinsic'>,
  heats: boolean,
): number {
  const points = drainPoints(data);
  const gates = levels(points.map(({ vgs }) => vgs));
  const curves = groupBy(points, ({ vgs, file, conditions }) =>
    [file, conditions.temperature, gates.findLastIndex((level) => level <= vgs)].join(),
  );
  const slopes = [...curves.values()].flatMap((curve) =>
    curve
      .sort((a, b) => a.vds - b.vds)
      .flatMap((to, k) => {
        // Close neighbours would show only the noise.
        const from = curve.slice(0, k).findLast(({ vds }) => vds <= 0.95 * to.vds && vds < to.vds);
        return from ? [(to.id - from.id) / (to.vds - from.vds)] : [];
      }),
  );
  return extent([0, ...(heats ? [] : slopes), ...intrinsic.map(({ gds }) => gds)])[0];
}
