import { readFileSync } from 'node:fs';
import { ignoreProgress, percent } from 'pinchoff/core';
import {
  blueprintOf,
  intrinsicVoltages,
  learn,
  scalingOf,
  type Shell,
  untrained,
} from 'pinchoff/fet';
import { mean, median } from 'pinchoff/numerics';
import { measurementsAt } from '../test/support/measurements.js';
import { shared } from '../test/support/shared.js';
import { type Figure, peakMegabytes, scipyPeer, type Suite } from './harness.js';
import { inPercent, runNeural } from './neural-run.js';

const SET = 'reference/phemt-large-signal';
const GOAL = 2e-3;

/** The baseline's task: a 2-24-1 logistic network on the I-V, inside the true shell, to 0.2%. */
async function secondsForPeerTask(): Promise<number> {
  const answers = JSON.parse(readFileSync(shared(`${SET}.answers.json`), 'utf8')) as Record<
    string,
    Shell
  >;
  const { columns } = (await measurementsAt(shared(SET, 'iv.csv')))[0].tables[0];
  const target = Array.from(columns.id);
  const places = target.map((id, k) =>
    intrinsicVoltages(
      { vgs: columns.vgs[k], vds: columns.vds[k], id, ig: columns.ig[k] },
      answers['4x50'],
    ),
  );
  const inputs = { vgs: places.map(({ vgs }) => vgs), vds: places.map(({ vds }) => vds) };
  const size = Math.sqrt(mean(target.map((id) => id * id)));
  const terms = [{ network: 'Ids', at: Object.values(inputs) }];
  const lesson = {
    ...{ name: 'Ids', heldOut: [], guards: [], sizes: [], goal: GOAL },
    blueprints: [
      { ...blueprintOf('Ids', { kind: 'plain' }, inputs, scalingOf(target)), linear: false },
    ],
    trained: [{ terms, target, weight: target.map(() => 1 / size), floor: 0 }],
  };
  const seconds = [0, 1, 2, 3, 4].map((seed) => {
    const start = performance.now();
    const schedule = { label: 'Ids', steps: 3000, leastGain: 0 };
    const host = { progress: ignoreProgress, checkpoint: (): void => undefined };
    const { error } = learn(lesson, untrained(lesson, { hidden: [24], seed }), schedule, host);
    return error <= GOAL ? (performance.now() - start) / 1000 : Infinity;
  });
  return median(seconds);
}

async function speed(): Promise<Figure[]> {
  const peer = (scipyPeer('ann') as { seconds: number }).seconds;
  const own = await secondsForPeerTask();
  const { seconds } = (await runNeural(SET)).result;
  return [
    {
      ...{
        name: "speed on SciPy's ann task, one thread each",
        value: peer / own,
        unit: 'times',
        atLeast: 5,
      },
      detail: `${own.toFixed(2)} s against ${peer.toFixed(2)} s`,
    },
    {
      ...{
        name: 'default large-signal run, two threads',
        value: seconds.total / peer,
        unit: 'times that baseline',
        atMost: 30,
      },
      detail: `${seconds.fit.toFixed(1)} s to train and compare, ${seconds.total.toFixed(1)} s with the cards checked`,
    },
    { name: 'peak memory of that run', value: peakMegabytes(), unit: 'MB', atMost: 1024 },
  ];
}

async function accuracy(): Promise<Figure[]> {
  const errorsOn = async (set: string, options: object): Promise<Record<string, number>> =>
    (await runNeural(set, options)).result.devices[0].errors;
  const figures: Figure[] = [];
  const dc = await errorsOn('measured/gan-dc', { compare: false });
  figures.push(inPercent('gan-dc, held-out current error', dc.heldOutCurrent, 0.002));
  for (const set of ['gan-multibias', 'hemt-multibias']) {
    const { heldOutS, compactHeldOutS } = await errorsOn(`measured/${set}`, {});
    figures.push(
      inPercent(
        `${set}, held-out S error`,
        heldOutS,
        compactHeldOutS,
        `best compact model ${percent(compactHeldOutS)}`,
      ),
    );
  }
  const noise = await errorsOn('reference/phemt-noise', { model: 'noise' });
  const diode = await errorsOn('measured/diode-dc', { model: 'diode' });
  return [
    ...figures,
    inPercent('phemt-noise, held-out Fmin', noise.heldOutFmin, 0.014),
    inPercent('phemt-noise, held-out Rn', noise.heldOutRn, 0.016),
    inPercent('phemt-noise, held-out |Gamma_opt|', noise.heldOutGammaOpt, 0.024),
    inPercent('diode-dc, held-out error in ln I', diode.heldOutCurrentLog),
  ];
}

const suite: Suite = async () => [...(await speed()), ...(await accuracy())];
export default suite;
