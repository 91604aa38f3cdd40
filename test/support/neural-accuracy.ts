import { readFileSync } from 'node:fs';
import type { SpiceCard, Vectors } from 'pinchoff/cards';
import {
  type Circuit,
  HarmonicBalance,
  MODEL_FILE_SUFFIX,
  operatingPoint,
  readModel,
  sParameters,
} from 'pinchoff/circuit';
import type { Run } from 'pinchoff/methods';
import { ComplexMatrix, linspace, mean, spread } from 'pinchoff/numerics';
import { buildNetwork, fromDbm, type Network, sError, toS } from 'pinchoff/rf';
import { shared } from './shared.js';
import { systemNgspice } from './system-ngspice.js';
import { transientDbm } from './transient.js';

interface Voltages {
  vgs: number;
  vds: number;
}

/** The level of each of some lines, at each of some powers. */
interface Drive extends Voltages {
  tones: number[];
  lines: number[];
  pinDbm: number[];
  poutDbm: number[][];
}

/** What a device truly does at biases that were not measured. */
export interface Unseen {
  biases: (Voltages & { id: number; network: Network })[];
  harmonics: Drive;
  twoTone: Drive;
}

type Levels = Voltages & { Pin_dBm: number[]; Pout_dBm: number[][] };
interface Answers {
  bias: [number, number][];
  Id: number[];
  frequency: number[];
  S_re: number[][][][];
  S_im: number[][][][];
  harmonics: Levels & { frequency: number };
  two_tone: Levels & { tones: number[]; lines: number[] };
}

export function unseenPhemt(): Unseen {
  const text = readFileSync(shared('reference/phemt-large-signal.answers.json'), 'utf8');
  const { bias, Id, frequency, S_re, S_im, harmonics, two_tone } = (
    JSON.parse(text) as { unseen: Answers }
  ).unseen;
  const drive = (levels: Levels) => ({
    ...levels,
    pinDbm: levels.Pin_dBm,
    poutDbm: levels.Pout_dBm,
  });
  const hertz = harmonics.frequency;
  return {
    biases: bias.map(([vgs, vds], k) => {
      const imaginary = S_im[k].flat(2);
      const s = Float64Array.from(S_re[k].flat(2).flatMap((re, at) => [re, imaginary[at]]));
      return {
        vgs,
        vds,
        id: Id[k],
        network: { frequency: Float64Array.from(frequency), z0: [50, 50], s },
      };
    }),
    harmonics: { ...drive(harmonics), tones: [hertz], lines: [hertz, 2 * hertz, 3 * hertz] },
    twoTone: { ...drive(two_tone), tones: two_tone.tones, lines: two_tone.lines },
  };
}

/** Of `simulatedGan`, between the biases of `measureGan`. */
export function unseenGan(circuit: Circuit): Unseen {
  const drive = (tones: number[], lines: number[], pinDbm: number[]): Drive => {
    const bias = { vgs: -1.75, vds: 7 };
    const balance = new HarmonicBalance(circuit, {
      bias,
      tones,
      order: tones.length === 1 ? 24 : 7,
    });
    const states = pinDbm.map((dbm) => balance.solve(dbm));
    return {
      ...bias,
      tones,
      lines,
      pinDbm,
      poutDbm: states.map((state) => lines.map((f) => state.outputDbm(f))),
    };
  };
  const biases = [-2.73, -2.25, -1.67, -0.93, 0.12].flatMap((vgs) =>
    [1.3, 3.4, 7.1, 12.9].map((vds) => {
      const conditions = { bias: { vgs, vds } };
      const network = sParameters(circuit, linspace(3e9, 30e9, 10), conditions);
      return { vgs, vds, id: operatingPoint(circuit, conditions).currents.d, network };
    }),
  );
  return {
    biases,
    harmonics: drive([2e9], [2e9, 4e9, 6e9], [-12, -8, -4, 0, 4, 8]),
    twoTone: drive([2e9, 2.1e9], [2e9, 1.9e9], [-14, -6, 0]),
  };
}

export function cardOf({ result, files }: Run): SpiceCard & { circuit: Circuit } {
  const [{ name, subcircuit }] = result.models;
  const textOf = (suffix: string) => files.find((file) => file.name === name + suffix)?.text ?? '';
  const { circuit } = readModel(textOf(MODEL_FILE_SUFFIX));
  return { text: textOf('.lib'), name: subcircuit, pins: circuit.pins, circuit };
}

function vector(vectors: Vectors, name: string) {
  const found = vectors.get(name);
  if (!found) throw new Error(`ngspice gave no ${name}`);
  return found;
}

/** The current error and the S error of a card in the system's ngspice. */
export async function smallSignalErrors(
  card: SpiceCard,
  { biases }: Unseen,
): Promise<{ current: number; s: number; sWorst: number }> {
  const copy = ({ vgs, vds }: Voltages, id: string, driven = '') => [
    `Vg${id} g${id} 0 dc ${vgs} ac ${Number(driven === 'g')}`,
    `Vd${id} d${id} 0 dc ${vds} ac ${Number(driven === 'd')}`,
    `X${id} d${id} g${id} 0 ${card.name}`,
  ];
  const run = (lines: string[]) => systemNgspice([card.text, ...lines, '.end', ''].join('\n'));
  const [misses, errors]: number[][] = [[], []];
  for (const { id, network, ...bias } of biases) {
    const { frequency, z0 } = network;
    misses.push(-vector(await run([...copy(bias, 'x'), '.op']), 'i(vdx)')[0].re - id);
    const analysis = `.ac lin ${frequency.length} ${frequency[0]} ${frequency[frequency.length - 1]}`;
    const ac = await run([...copy(bias, '0', 'g'), ...copy(bias, '1', 'd'), analysis]);
    const simulated = buildNetwork(frequency, z0, (_, point) =>
      toS(
        'Y',
        ComplexMatrix.build(2, (row, column) =>
          vector(ac, `i(v${'gd'[row]}${column})`)[point].neg(),
        ),
        z0,
      ),
    );
    errors.push(sError(simulated, network));
  }
  const current = Math.hypot(...misses) / Math.hypot(...biases.map(({ id }) => id));
  return { current, s: mean(errors), sWorst: Math.max(...errors) };
}

/**
 * The levels in a transient, between 50 ohm resistors. Each supply is raised by the drop that the
 * mean current makes in its resistor, which is an ideal bias tee that needs no time to settle.
 */
async function transientLevels(
  card: SpiceCard & { circuit: Circuit },
  { vgs, vds, tones, lines }: Omit<Drive, 'pinDbm' | 'poutDbm'>,
  pinDbm: number,
  ports: readonly string[] = ['g', 'd'],
): Promise<number[]> {
  const voltages = { [ports[0]]: vgs, [ports[1]]: vds };
  const state = new HarmonicBalance(card.circuit, {
    voltages,
    ports,
    tones,
    order: tones.length === 1 ? 15 : 5,
  }).solve(pinDbm);
  const [input, output] = ports.map((pin) => voltages[pin] + 50 * state.current(pin, 0).re);
  const volts = Math.sqrt(8 * 50 * fromDbm(pinDbm));
  const nodes = card.pins.map((pin) => (pin === ports[0] ? 'in' : pin === ports[1] ? 'out0' : '0'));
  const period = 1 / (tones.length === 1 ? tones[0] : tones[1] - tones[0]);
  const timing = {
    period,
    settling: 1 / tones[0],
    step: 1 / (tones.length === 1 ? 256 : 96) / tones[0],
  };
  const netlist = [
    card.text,
    `Vin t0 0 ${input}`,
    ...tones.map((hertz, n) => `V${n} t${n + 1} t${n} sin(0 ${volts} ${hertz})`),
    `Rin t${tones.length} in 50`,
    `X1 ${nodes.join(' ')} ${card.name}`,
    'Rout out0 supply 50',
    `Vout supply 0 ${output}`,
    '.save v(out0)',
    '.options method=gear reltol=1e-4',
    `.tran ${timing.step} ${timing.settling + period + 4 * timing.step} 0 ${timing.step}`,
    '.end\n',
  ];
  return transientDbm(await systemNgspice(netlist.join('\n')), 0, lines, timing);
}

const FAINTEST_DBM = -60;
/** The lowest, the highest and one between: a beat of two tones is slow to simulate. */
const TWO_TONE_POWERS = 3;

/** The greatest misses in decibels; of the harmonics, where they are above -60 dBm. */
export async function distortionErrors(
  card: SpiceCard & { circuit: Circuit },
  { harmonics, twoTone }: Unseen,
): Promise<{ fundamental: number; harmonics: number; im3: number }> {
  const missesOf = async (drive: Drive, faintest: number, most: number) => {
    const misses: number[][] = [];
    for (const [k, dbm] of spread([...drive.pinDbm.entries()], most)) {
      const levels = await transientLevels(card, drive, dbm);
      misses.push(
        drive.poutDbm[k].map((truth, line) =>
          truth > faintest ? Math.abs(levels[line] - truth) : 0,
        ),
      );
    }
    return misses;
  };
  const [one, two] = [
    await missesOf(harmonics, FAINTEST_DBM, Infinity),
    await missesOf(twoTone, -Infinity, TWO_TONE_POWERS),
  ];
  return {
    fundamental: Math.max(...one.map(([first]) => first)),
    harmonics: Math.max(...one.flatMap(([, ...rest]) => rest)),
    im3: Math.max(...two.map(([, product]) => product)),
  };
}

/** What a card must meet at biases that were not measured. */
export const TARGETS = { current: 0.002, s: 0.01, fundamental: 0.1, harmonics: 1.5, im3: 2 };
