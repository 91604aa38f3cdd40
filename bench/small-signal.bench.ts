import { extractSmallSignal, type SmallSignalExtraction, smallSignalNetwork } from 'pinchoff/fet';
import type { Measurement } from 'pinchoff/formats';
import { methodNamed, runMethod } from 'pinchoff/methods';
import { linspace, mean, Random } from 'pinchoff/numerics';
import { traceEnergies } from 'pinchoff/rf';
import { measurementsAt } from '../test/support/measurements.js';
import { shared } from '../test/support/shared.js';
import { biasGrid, randomDevice, SHELL, simulate } from '../test/support/simulated-fets.js';
import { answersOf, worstElementError } from '../test/support/small-signal-answers.js';
import {
  type Figure,
  medianPair,
  medianSeconds,
  peakMegabytes,
  scipyPeer,
  type Suite,
} from './harness.js';

const RANDOM_DEVICES = 200;
/** A fit is at the noise level if its S error is within this factor of the true circuit's. */
const NOISE_MARGIN = 1.1;

const seconds = (value: number): string => `${value.toPrecision(3)} s`;

/** The baseline's measure: the RMS, not the mean, of the four relative errors. */
function peerError({ biases, shell }: SmallSignalExtraction): number {
  return mean(
    biases.map(({ sweep, intrinsic }) => {
      const sizes = traceEnergies(sweep);
      const misses = traceEnergies(
        smallSignalNetwork({ ...shell, ...intrinsic }, sweep.frequency),
        sweep,
      );
      return Math.sqrt(mean(misses.map((miss, trace) => miss / sizes[trace])));
    }),
  );
}

async function againstScipy(): Promise<Figure[]> {
  const measurements = await measurementsAt(shared('reference/phemt-large-signal'));
  const fix = answersOf('phemt-large-signal')['4x50'];
  const biased = measurements.filter(({ file }) => file.endsWith('.mdm'));
  const given = (): SmallSignalExtraction =>
    extractSmallSignal({ name: '4x50', measurements: biased }, { fix });
  const unknown = await medianSeconds(() => extractSmallSignal({ name: '4x50', measurements }), 5);
  const known = await medianSeconds(given, 7);
  const peer = scipyPeer('small-signal') as { seconds: number; mean_s_error: number };
  const ratio = (name: string, ours: number, atLeast: number): Figure => ({
    name: `299 biases, parasitics ${name}`,
    value: peer.seconds / ours,
    unit: "times SciPy's speed",
    atLeast,
    detail: `${seconds(ours)} against ${seconds(peer.seconds)}`,
  });
  return [
    ratio('given', known, 10),
    {
      name: "its error, by SciPy's measure",
      value: 100 * peerError(given()),
      unit: '%',
      atMost: 100 * peer.mean_s_error,
      detail: "the target is SciPy's own",
    },
    ratio('unknown', unknown, 3),
  ];
}

async function growth(): Promise<Figure[]> {
  const device = (biases: number): Measurement[] =>
    simulate(SHELL, biasGrid(biases), new Random(biases), linspace(0.2e9, 40e9, 200));
  const [few, many] = [device(300), device(3000)];
  const time = (measurements: Measurement[], runs: number): { seconds: number } => {
    const start = performance.now();
    for (let run = 0; run < runs; run++) extractSmallSignal({ name: 'dut', measurements });
    return { seconds: (performance.now() - start) / 1000 / runs };
  };
  const [{ seconds: short }, { seconds: long }] = await medianPair(
    () => time(few, 5),
    () => time(many, 1),
  );
  const { result } = await runMethod(methodNamed('small-signal'), {
    measurements: many,
    models: [],
  });
  return [
    {
      name: 'ten times the biases',
      value: long / short,
      unit: 'times the time',
      atMost: 12,
      detail: `${seconds(long)} for 3,000 biases of 200 frequencies, ${seconds(short)} for 300`,
    },
    {
      name: '3,000 biases of 200 frequencies, with cards and report',
      value: peakMegabytes(),
      unit: 'MB',
      atMost: 1000,
      detail: `peak of the process; ${seconds(result.seconds.total)} in all`,
    },
  ];
}

async function realDevice(folder: string, atMost: number, worst?: number): Promise<Figure[]> {
  const measurements = await measurementsAt(shared('measured', folder));
  const { s, sWorst, sScreened } = extractSmallSignal({ name: folder, measurements }).errors;
  const detail =
    sScreened === undefined
      ? 'no point left out'
      : `${(100 * sScreened).toPrecision(3)}% without the bad points`;
  return [
    { name: `${folder}, mean S error`, value: 100 * s, unit: '%', atMost, detail },
    {
      name: `${folder}, worst bias`,
      value: 100 * sWorst,
      unit: '%',
      atMost: worst,
      detail: 'over every point',
    },
  ];
}

async function knownAnswers(folder: string): Promise<Figure> {
  const { error, element } = await worstElementError(folder);
  return {
    name: `${folder}, worst element`,
    value: 100 * error,
    unit: '%',
    atMost: 3,
    detail: element,
  };
}

function randomDevices(): Figure {
  const fitted = Array.from({ length: RANDOM_DEVICES }, (_, seed) => randomDevice(seed)).filter(
    (device) => extractSmallSignal(device).errors.s <= NOISE_MARGIN * device.noiseLevel,
  );
  return {
    name: 'simulated random devices fitted to the noise level',
    value: (100 * fitted.length) / RANDOM_DEVICES,
    unit: '%',
    atLeast: 98,
    detail: `${fitted.length} of ${RANDOM_DEVICES}`,
  };
}

const suite: Suite = async () => [
  await knownAnswers('phemt-linear'),
  await knownAnswers('phemt-110ghz'),
  ...(await realDevice('gan-multibias', 1.6, 2.5)),
  ...(await realDevice('hemt-multibias', 2.4)),
  ...(await againstScipy()),
  randomDevices(),
  ...(await growth()),
];

export default suite;
