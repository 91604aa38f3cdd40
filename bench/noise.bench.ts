import { biasedFet, type BiasedFet, extractNoise, extractSmallSignal } from 'pinchoff/fet';
import type { Measurement } from 'pinchoff/formats';
import { methodNamed, type Run, runMethod } from 'pinchoff/methods';
import { extent } from 'pinchoff/numerics';
import { type Bias, T0 } from 'pinchoff/rf';
import { measurementsAt } from '../test/support/measurements.js';
import {
  noiseAnswers,
  noiseReference,
  withOnly,
  worstNfmin,
} from '../test/support/noise-reference.js';
import { shared } from '../test/support/shared.js';
import { type Figure, medianSeconds, scipyPeer, type Suite } from './harness.js';

const [FEW, MANY] = [10, 40];

function run(measurements: readonly Measurement[], options: object = {}): Promise<Run> {
  return runMethod(methodNamed('noise'), { measurements, models: [] }, options);
}

async function accuracy(reference: Measurement[]): Promise<Figure[]> {
  const whole = await run(reference);
  const answers = noiseAnswers();
  const missOf = (name: 'Td' | 'Tg' | 'IgL'): number => {
    const biases = whole.result.devices[0].biases.filter(({ role }) => role === 'hot');
    return (
      100 *
      extent(
        biases.map(({ file = '', parameters }) =>
          Math.abs(parameters[name].value / answers[file][name] - 1),
        ),
      )[1]
    );
  };
  const nfmin = async (
    from: string,
    kind: Parameters<typeof withOnly>[1],
    atMost: number,
    options = {},
    lowest = 0,
  ): Promise<Figure> => {
    const value = await worstNfmin(await run(withOnly(reference, kind), options), lowest);
    return { name: `phemt-noise: worst NFmin error, from ${from}`, value, unit: 'dB', atMost };
  };
  const real = (await run(await measurementsAt(shared('measured/fet-noise/noises.s2p')))).result
    .devices[0].errors;
  return [
    { name: 'phemt-noise: worst Td error', value: missOf('Td'), unit: '%', atMost: 3 },
    { name: 'phemt-noise: Tg error', value: missOf('Tg'), unit: '%', atMost: 10 },
    { name: 'phemt-noise: leakage error', value: missOf('IgL'), unit: '%', atMost: 10 },
    await nfmin('noise parameters', 'parameters', 0.03),
    await nfmin('tuner data', 'tuner', 0.03),
    await nfmin('the 50 ohm constants, 10 GHz up', 'f50', 0.06, { model: 'constants' }, 10e9),
    await nfmin('one temperature, leakage given', 'f50', 0.03, { fix: { IgL: 3e-6 } }),
    {
      name: 'fet-noise: RMS NFmin error, outlier included',
      value: real.nfminDb,
      unit: 'dB',
      atMost: 0.2,
    },
  ];
}

/** Times everything after the small-signal extraction: Lane's fit, screening, and every model. */
function fitSeconds(reference: Measurement[]): (copies: number) => Promise<number> {
  const { shell, biases } = extractSmallSignal({ name: '2x40', measurements: reference });
  const intrinsic = new Map(biases.map((fit) => [fit.file, fit.intrinsic]));
  const own = reference.filter(({ labels }) => labels.device !== undefined);
  return (copies) => {
    // Each copy is at a drain voltage of its own, so that its tables find their sweeps.
    const measurements = Array.from({ length: copies }, (_, copy) =>
      own.map(({ sweeps, tables, ...rest }) => {
        const moved = <Part extends { bias: Bias }>(part: Part): Part => ({
          ...part,
          bias: { ...part.bias, vds: (part.bias.vds ?? 0) * (1 + copy / 10) },
        });
        return { ...rest, sweeps: sweeps.map(moved), tables: tables.map(moved) };
      }),
    ).flat();
    const fets = (): BiasedFet[] =>
      measurements.flatMap(({ file, sweeps }) =>
        sweeps.map((sweep) =>
          biasedFet(
            { ...shell, ...intrinsic.get(file) },
            { bias: sweep.bias, sweep, file, ambient: T0 },
          ),
        ),
      );
    return medianSeconds(() => extractNoise({ fets: fets(), measurements }), copies > 1 ? 1 : 5);
  };
}

const suite: Suite = async () => {
  const reference = await noiseReference();
  const secondsFor = fitSeconds(reference);
  const [one, few, many] = [await secondsFor(1), await secondsFor(FEW), await secondsFor(MANY)];
  const { seconds: peer } = scipyPeer('small-signal') as { seconds: number };
  return [
    ...(await accuracy(reference)),
    {
      name: "phemt-noise: time to fit every noise model, over SciPy's small-signal task",
      value: one / peer,
      unit: 'x',
      atMost: 1,
      detail: `${one.toFixed(3)} s against ${peer.toFixed(3)} s`,
    },
    {
      name: `time for each bias, with ${5 * MANY} biases over that with ${5 * FEW}`,
      value: many / MANY / (few / FEW),
      unit: 'x',
      atMost: 1.5,
      detail: `${many.toFixed(2)} s against ${few.toFixed(2)} s`,
    },
  ];
};

export default suite;
