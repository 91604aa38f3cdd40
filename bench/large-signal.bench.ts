import { writeSpice } from 'pinchoff/cards';
import { DEFAULT_LIMITS, ignoreProgress } from 'pinchoff/core';
import { localContext, type MethodOutput } from 'pinchoff/methods';
import { largeSignal } from '../libs/methods/src/large-signal/method.js';
import { PHEMT, unseenErrors, unseenFundamentalMiss } from '../test/support/large-signal-scores.js';
import { measurementsAt } from '../test/support/measurements.js';
import { shared } from '../test/support/shared.js';
import { systemNgspice } from '../test/support/system-ngspice.js';
import { type Figure, peakMegabytes, scipyPeer } from './harness.js';

type Output = Required<Pick<MethodOutput, 'devices' | 'models'>>;

/** The method alone: from read measurements to a model with its physics checks. */
async function fit(set: string, model: string): Promise<Output & { seconds: number }> {
  const inputs = { measurements: await measurementsAt(shared(set)), models: [] };
  const options = largeSignal.options.parse({ model });
  const start = performance.now();
  const { devices = [], models = [] } = await largeSignal.run(
    inputs,
    options,
    localContext(ignoreProgress, DEFAULT_LIMITS),
  );
  return { devices, models, seconds: (performance.now() - start) / 1000 };
}

const percentage = (name: string, ratio: number, atMost?: number, detail?: string): Figure => ({
  name,
  value: 100 * ratio,
  unit: '%',
  atMost,
  detail,
});

async function ranking(): Promise<Figure[]> {
  const { seconds, models } = await fit(PHEMT, 'auto');
  const megabytes = peakMegabytes();
  const peer = scipyPeer('small-signal') as { seconds: number };
  return [
    {
      name: "Ranking the catalogue, over SciPy's small-signal task",
      ...{ value: seconds / peer.seconds, unit: 'x', atMost: 10 },
      detail: `${seconds.toFixed(1)} s, with the parasitics, final fit and physics checks, against ${peer.seconds.toFixed(1)} s; chose ${models[0].model.title}`,
    },
    { name: 'Ranking the catalogue, peak memory', value: megabytes, unit: 'MB', atMost: 500 },
  ];
}

async function unseen(name: string, [current, s, decibels]: number[]): Promise<Figure[]> {
  const { model } = (await fit(PHEMT, name)).models[0];
  const errors = await unseenErrors(writeSpice(model, { name: 'fet', origin: [] }), systemNgspice);
  const title = `Simulated pHEMT, ${name}, unseen biases`;
  return [
    percentage(`${title}: current error in ngspice`, errors.current, current),
    percentage(`${title}: S error in ngspice`, errors.s, s),
    {
      name: `${title}: worst fundamental`,
      value: unseenFundamentalMiss(model),
      unit: 'dB',
      atMost: decibels,
    },
  ];
}

async function measured(set: string, currentAtMost?: number): Promise<Figure[]> {
  const { devices, models } = await fit(`measured/${set}`, 'auto');
  const [{ errors }, { model, checks = [] }] = [devices[0], models[0]];
  return [
    percentage(
      `${set}, best compact model: current error`,
      errors.current,
      currentAtMost,
      model.title,
    ),
    ...('s' in errors ? [percentage(`${set}, best compact model: S error`, errors.s)] : []),
    {
      name: `${set}: physics checks failed`,
      value: checks.filter(({ passed }) => !passed).length,
      unit: '',
      atMost: 0,
    },
  ];
}

export default async function suite(): Promise<Figure[]> {
  return [
    ...(await ranking()),
    ...(await unseen('angelov', [4, 12, 1])),
    ...(await unseen('table', [0.5, 1.5, 0.15])),
    ...(await measured('gan-dc', 1.5)),
    ...(await measured('gan-multibias')),
    ...(await measured('hemt-multibias')),
  ];
}
