// Many full trainings, so this takes far longer than the other suites.
import { faultsOf, type Run } from 'pinchoff/methods';
import {
  cardOf,
  distortionErrors,
  smallSignalErrors,
  TARGETS,
  type Unseen,
  unseenGan,
  unseenPhemt,
} from '../test/support/neural-accuracy.js';
import { measureGan, simulatedGan } from '../test/support/neural-devices.js';
import type { Figure, Suite } from './harness.js';
import { inPercent, runNeural } from './neural-run.js';

const SET = 'reference/phemt-large-signal';
const SEEDS = [1, 2, 3, 4, 5];
const OBJECTIVES = {
  'DC and S': { harmonics: 0 },
  harmonics: { dc: 0, s: 0 },
};

/** The exported card, in the system's ngspice, at biases that were not measured. */
async function figuresOf(
  label: string,
  run: Run,
  unseen: Unseen,
  held: boolean,
): Promise<Figure[]> {
  const card = cardOf(run);
  const { current, s, sWorst } = await smallSignalErrors(card, unseen);
  const misses = await distortionErrors(card, unseen);
  const targets: Partial<typeof TARGETS> = held ? TARGETS : {};
  const faults = faultsOf(run.result);
  return [
    inPercent(`${label}: current`, current, targets.current),
    inPercent(`${label}: S`, s, targets.s, `${(100 * sWorst).toFixed(2)}% at the worst bias`),
    ...(['fundamental', 'harmonics', 'im3'] as const).map((line) => ({
      ...{ name: `${label}: ${line}`, value: misses[line], unit: 'dB', atMost: targets[line] },
    })),
    {
      name: `${label}: failed checks`,
      value: faults.length,
      unit: '',
      atMost: held ? 0 : undefined,
      detail: faults.join('; '),
    },
  ];
}

const suite: Suite = async () => {
  const figures: Figure[] = [];
  const phemt = unseenPhemt();
  for (const seed of SEEDS) {
    const run = await runNeural(SET, { seed, compare: false });
    figures.push(...(await figuresOf(`pHEMT, trained on all, seed ${seed}`, run, phemt, true)));
  }
  for (const [name, weights] of Object.entries(OBJECTIVES)) {
    const run = await runNeural(SET, { weights, compare: false });
    figures.push(...(await figuresOf(`pHEMT, trained on ${name}`, run, phemt, false)));
  }
  const run = await runNeural(measureGan(), { compare: false });
  return [...figures, ...(await figuresOf('simulated GaN', run, unseenGan(simulatedGan()), true))];
};
export default suite;
