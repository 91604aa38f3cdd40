import { embeddedNgspice, SimulatorError, type Vectors } from 'pinchoff/cards';
import { DEFAULT_AMBIENT } from 'pinchoff/circuit';
import type { ProgressListener } from 'pinchoff/core';
import type { Complex } from 'pinchoff/numerics';
import type { Analysis } from './analysis.js';
import { admittanceFigures, type Figures } from './figures.js';
import { type Library, sectionIn, type SectionName } from './library.js';
import type { Values } from './population.js';

/** One instance in ngspice: the parameters that it got, and the figures of one analysis. */
export interface Draw {
  values: Values;
  figures: Figures;
}

export interface MonteCarlo {
  /** Of the section in which each instance has its own die. */
  draws: Draw[];
  /** Of the section in which they share one: the instances of each run. */
  shared: Draw[][];
}

interface Experiment {
  line: string;
  figuresOf: (current: (pin: 'g' | 'd', point: number) => Complex) => Figures;
}

/** The simulator's time to read a netlist grows faster than its length. */
const INSTANCES_IN_A_RUN = 10;

/** Runs the exported sections. Throws a `SimulatorError` if ngspice cannot. */
export async function monteCarlo(
  analysis: Analysis,
  library: Library,
  runs: number,
  progress: ProgressListener,
): Promise<MonteCarlo> {
  const experiments = experimentsOf(analysis);
  const run = async (section: SectionName, seed: number, instances: number): Promise<Draw[]> => {
    const { line, figuresOf } = experiments[seed % experiments.length];
    const copies = Array.from({ length: instances }, (_, k) => k);
    const vectors = await embeddedNgspice(
      [
        metered(analysis, library, section),
        ...benchLines(analysis, library, copies),
        `.option seed=${seed}`,
        line,
        '.end',
        '',
      ].join('\n'),
    );
    return copies.map((k) => ({
      values: Object.fromEntries(
        analysis.distribution.spreads.map(({ name }, m) => [
          name,
          read(vectors, `v(x${k}.x1.x1.x_m${m})`, 0).re,
        ]),
      ),
      figures: figuresOf((pin, point) => read(vectors, `i(v${pin}${k})`, point)),
    }));
  };
  const draws: Draw[] = [];
  for (let seed = 1; draws.length < runs; seed++) {
    progress({ fraction: draws.length / runs, message: 'running Monte Carlo in ngspice' });
    draws.push(...(await run('mc_each', seed, Math.min(INSTANCES_IN_A_RUN, runs - draws.length))));
  }
  return { draws, shared: [await run('mc', 1, 2), await run('mc', 2, 2)] };
}

function experimentsOf({ population: { bench } }: Analysis): Experiment[] {
  const { dc, frequency } = bench;
  const experiments: Experiment[] = [];
  if (dc) {
    const step = dc.openVgs - dc.vgs;
    experiments.push({
      line: step === 0 ? '.op' : `.dc Vgate ${dc.vgs} ${dc.openVgs + step / 2} ${step}`,
      figuresOf: (current) => ({ Id: current('d', 0).re, Imax: current('d', -1).re }),
    });
  }
  if (frequency) {
    experiments.push({
      line: `.ac lin ${frequency.length} ${frequency[0]} ${frequency[frequency.length - 1]}`,
      figuresOf: (current) =>
        admittanceFigures(
          Array.from(frequency, (hertz, k) => ({
            hertz,
            y11: current('g', k),
            y21: current('d', k),
          })),
        ),
    });
  }
  return experiments;
}

/** The section as exported, and in it a source that shows each parameter as a voltage. */
function metered({ distribution }: Analysis, library: Library, section: SectionName): string {
  const end = `.ends ${library.core}\n`;
  const meters = distribution.spreads.map(
    ({ name }, m) => `Vx_m${m} x_m${m} 0 dc {${name}} ac {${name}}\n`,
  );
  return sectionIn(library, section).replace(end, meters.join('') + end);
}

function benchLines(
  { population }: Analysis,
  { subcircuit }: Library,
  copies: readonly number[],
): string[] {
  const { vgs, vds } = population.bench.dc ?? { vgs: 0, vds: 0 };
  return [
    `Vgate gate 0 dc ${vgs} ac 1`,
    `Vdrain drain 0 dc ${vds}`,
    ...copies.flatMap((k) => [
      `Vg${k} gate g${k} 0`,
      `Vd${k} drain d${k} 0`,
      `X${k} d${k} g${k} 0 ${subcircuit}`,
    ]),
    `.options reltol=1e-5 temp=${(population.model.temperature ?? DEFAULT_AMBIENT) - 273.15}`,
  ];
}

function read(vectors: Vectors, name: string, point: number): Complex {
  const value = vectors.get(name)?.at(point);
  if (!value?.isFinite()) throw new SimulatorError(`its result has no finite ${name}`);
  return value;
}
