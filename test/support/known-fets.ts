import { writeSpice } from 'pinchoff/cards';
import type { Simulator } from 'pinchoff/cards';
import type { Model } from 'pinchoff/circuit';
import {
  CHARGE_MODELS,
  CURRENT_MODELS,
  equationsOf,
  type Fet,
  fetCircuit,
  type FetEquations,
  type FetParameter,
  fetParameters,
  FetResponse,
  type MeasurementConditions,
  VDS,
  VGS,
} from 'pinchoff/fet';
import type { LabelledSweep, LabelledTable, Labels, Measurement } from 'pinchoff/formats';
import { ComplexMatrix, expression, limitedExp, linspace, type Random } from 'pinchoff/numerics';
import { buildNetwork, toS } from 'pinchoff/rf';
import { measurementOf, SHELL } from './simulated-fets.js';

/** Roughly one 200 um pHEMT, in the terms of each current model. */
export const KNOWN_CURRENTS: Record<string, Record<string, number>> = {
  angelov: {
    Ipk: 0.045,
    Vpk: -0.35,
    P1: 1.9,
    P2: -0.3,
    P3: 0.8,
    alpha: 2.2,
    lambda: 0.04,
    DVpk: 0.08,
    alphaV: 0.9,
    gamma: 0.02,
    alphaS: 0.3,
  },
  statz: { Vto: -1.12, beta: 0.09, b: 1.1, lambda: 0.05, alpha: 2.6, Vst: 0.003 },
  tom: { Vto: -1.05, beta: 0.05, Q: 1.6, gamma: 0.04, delta: 0.15, alpha: 2.8, Vst: 0.06 },
  tom3: {
    Vto: -1.05,
    beta: 0.052,
    Q: 1.4,
    gamma: 0.03,
    lambda: 0.02,
    alpha: 2.4,
    k: 3.1,
    Vst0: 0.045,
    Mst: 0.08,
  },
  'curtice-quadratic': { Vto: -1.15, beta: 0.033, lambda: 0.06, alpha: 2.3, Vst: 0.05 },
  'curtice-advanced': {
    Vto: -1.1,
    beta: 0.08,
    U: 0.8,
    Q: 1.9,
    gamma: -0.025,
    lambda: 0.03,
    alpha: 2.5,
    Vst: 0.055,
  },
  'curtice-cubic': {
    A0: 0.055,
    A1: 0.066,
    A2: 0.002,
    A3: -0.011,
    beta: 0.002,
    Vds0: 3,
    gamma: 2.4,
    Isoft: 1e-4,
  },
  tajima: {
    Idsp: 0.1,
    Vp0: 1.08,
    p: 0.05,
    Vbi: 0.8,
    mT: 3.5,
    Vdss: 0.5,
    a: 0.25,
    b: 0.12,
    Vst: 0.05,
  },
  materka: { Idss: 0.046, Vto: -1.2, gamma: -0.05, alpha: 2.7, Vst: 0.05 },
  'materka-advanced': {
    Idss: 0.05,
    Vto: -1.1,
    gamma: -0.035,
    Ee: 1.5,
    Ke: -0.25,
    alpha: 0.12,
    Kg: -0.3,
    S: 0.0012,
    Vst: 0.05,
  },
  'gao-dc': {
    Vto: -1.1,
    beta0: 0.07,
    beta1: -0.15,
    beta2: 0.02,
    beta3: 1.8,
    b: 0.7,
    alpha0: 2.6,
    alpha1: 2.4,
    alpha2: 0.6,
    lambda0: 0.04,
    lambda1: 2.2,
    lambda2: 1.3,
    Vst: 0.05,
  },
  'gao-rf': {
    Vto: -1.05,
    beta: 0.048,
    Q: 1.45,
    gamma: 0.035,
    lambda: 0.025,
    alpha: 2.4,
    Vst: 0.06,
  },
};

export const KNOWN_CHARGES: Record<string, Record<string, number>> = {
  angelov: {
    Cgsp: 55e-15,
    Cgs0: 45e-15,
    P10: 2.6,
    P11: 3,
    P20: 0.15,
    P21: 0.12,
    Vqs: 0.02,
    Cgdp: 24e-15,
    Cgd0: 30e-15,
    P30: 0.1,
    P31: 0.14,
    P40: 0.7,
    P41: 1.4,
    Vqd: -0.03,
  },
  statz: { Cgs0: 160e-15, Cgd0: 28e-15, VbiQ: 1.3, VtoQ: -1.05, alphaQ: 1.7, deltaQ: 0.3 },
  tom3: {
    Ql: 90e-15,
    ag: 0.55,
    ad: 0.4,
    Cl: 12e-15,
    Qh: 45e-15,
    I0: 0.02,
    Cgsh: 70e-15,
    Cgdh: 8e-15,
    C0: 18e-15,
    dc: 40,
  },
  gao: {
    Cgs0: 160e-15,
    Cgs1: 55e-15,
    Cgs2: 6e-15,
    lgs: 0.004,
    Cgd0: 60e-15,
    Cgd1: 13e-15,
    Cgd2: 1.1e-15,
    lgd: -0.006,
  },
};

export const KNOWN_REST = {
  ...SHELL,
  Ri: 2.4,
  tau: 0.7e-12,
  Cds: 38e-15,
  Is: 2e-12,
  N: 1.35,
  Ggd: 2e-8,
};

/** Only a model's few constants depend on these; its parameters are set by name. */
export const KNOWN_FEATURES = {
  ...{ vgsLow: -1.6, vgsHigh: 0.5, vdsHigh: 5, vdsSaturated: 3, threshold: -1.1, swing: 1.5 },
  ...{ top: 0.09, vpk: -0.3, ipk: 0.04, gmPeak: 0.08, beta: 0.08, b: 1, exponent: 1.5 },
  ...{ alpha: 2.4, lambda: 0.04, cgsOn: 170e-15, cgsOff: 55e-15, cgdSaturated: 28e-15 },
  ...{ cds: 38e-15, ri: 2.4, tau: 0.7e-12 },
};

export const AT_ROOM: MeasurementConditions = { temperature: 300.15, fingers: 1, fingerWidth: 0 };
export const named = <Item extends { name: string }>(all: readonly Item[], name: string) =>
  all.find((each) => each.name === name)!;

/** A whole transistor with known values. Without a charge model it has only Rs and Rd round it. */
export function knownFet(
  current: string,
  charge?: string,
  values: Record<string, number> = {},
): Fet {
  const declared: FetParameter[] = [];
  const declare = fetParameters.declarer(declared, 'current');
  const ids = named(CURRENT_MODELS, current).build(KNOWN_FEATURES, declare)(VGS, VDS);
  const known = {
    ...KNOWN_CURRENTS[current],
    ...KNOWN_CHARGES[charge ?? ''],
    ...KNOWN_REST,
    ...values,
  };
  const specs = Object.entries(KNOWN_REST).map(
    ([name, value]) => [name, fetParameters.positive(value, '')] as const,
  );
  const { Cds, Is, N, Ggd, ...linear } = declare(Object.fromEntries(specs));
  const diode = (v: typeof VGS) =>
    limitedExp(v.div(N.mul(0.025864926)), 27)
      .sub(1)
      .mul(Is);
  const vgd = VGS.sub(VDS);
  const rest: Partial<FetEquations> = charge
    ? {
        ...named(CHARGE_MODELS, charge).build(KNOWN_FEATURES, declare, {
          vgs: VGS,
          vgd,
          vds: VDS,
          ids,
        }),
        ...{ ...linear, qds: Cds.mul(VDS), igs: diode(VGS), igd: diode(vgd).add(Ggd.mul(vgd)) },
      }
    : { Rs: linear.Rs, Rd: linear.Rd, Rg: expression(1e-3) };
  const valueOf: Partial<Record<string, number>> = known;
  const parameters = declared.map((each) => ({ ...each, value: valueOf[each.name] ?? NaN }));
  return { equations: equationsOf({ ids, ...rest }), parameters };
}

export function knownModel(fet: Fet): Model {
  return {
    ...{ device: 'known', family: 'large-signal', title: 'known values', variants: [] },
    circuit: fetCircuit(fet, AT_ROOM),
    validity: [
      { quantity: 'vgs', unit: 'V', low: -1.6, high: 0.5 },
      { quantity: 'vds', unit: 'V', low: 0, high: 5 },
      { quantity: 'frequency', unit: 'Hz', low: 1e9, high: 40e9 },
    ],
  };
}

export interface Pins {
  vgs: number;
  vds: number;
}

export const gridOf = (gates: Iterable<number>, drains: Iterable<number>): Pins[] =>
  [...gates].flatMap((vgs) => Array.from(drains, (vds) => ({ vgs, vds })));

export const IV_GRID = gridOf(
  linspace(-1.6, 0.5, 15),
  [0, 0.1, 0.25, 0.45, 0.7, 1, 1.5, 2, 3, 4, 5],
);
export const S_GRID = gridOf([-1.6, -1.15, -0.85, -0.4, 0.05, 0.5], [0, 0.45, 1, 2.5, 5]);
export const GATE_GRID = gridOf(linspace(0.3, 0.9, 9), [0]);
export const S_FREQUENCIES = linspace(1e9, 40e9, 7);

export interface Reading extends Pins {
  id: number;
  ig: number;
}

export function tableOf(
  file: string,
  role: 'iv' | 'gate-iv',
  rows: readonly Partial<Reading>[],
  labels: Partial<Labels> = {},
): Measurement {
  const names = Object.keys(rows[0]) as (keyof Reading)[];
  const columns = names.map(
    (name) => [name, Float64Array.from(rows, (row) => row[name]!)] as const,
  );
  const table: LabelledTable = { role, bias: {}, columns: Object.fromEntries(columns) };
  return { ...measurementOf(file, [], { role, ...labels }), format: 'csv', tables: [table] };
}

export function sweepsOf(
  sweeps: readonly Omit<LabelledSweep, 'role' | 'variables'>[],
  labels: Partial<Labels> = {},
): Measurement {
  return measurementOf(
    's.mdf',
    sweeps.map((sweep) => ({ ...sweep, role: 'hot', variables: {} })),
    labels,
  );
}

/** A bench that reads the transistor's own equations. With a generator, currents have 0.1% of noise. */
export function benchOf(fet: Fet, conditions: MeasurementConditions = AT_ROOM, random?: Random) {
  const response = new FetResponse(fet);
  const noisy = (amperes: number) => amperes * (1 + 1e-3 * (random?.normal() ?? 0));
  const read = (pins: Pins): Reading => {
    const { id, ig } = response.currents({ ...pins, conditions });
    return { ...pins, id: noisy(id), ig: noisy(ig) };
  };
  return {
    currents: (grid: readonly Pins[] = IV_GRID) => grid.map(read),
    sweeps: (grid: readonly Pins[] = S_GRID, frequency: Float64Array = S_FREQUENCIES) =>
      grid.map((pins) => ({
        ...response.network({ ...pins, conditions }, frequency),
        bias: read(pins),
      })),
  };
}

/** A bench that runs a card's text in ngspice, with an instance for each bias. */
export function spiceBench(card: string, simulator: Simulator) {
  const name = /^\.subckt (\S+)/im.exec(card)![1];
  const instance = (key: string, { vgs, vds }: Pins, driven?: string) => [
    `Vg${key} g${key} 0 dc ${vgs} ac ${Number(driven === 'g')}`,
    `Vd${key} d${key} 0 dc ${vds} ac ${Number(driven === 'd')}`,
    `X${key} d${key} g${key} 0 ${name}`,
    `.save i(Vg${key}) i(Vd${key})`,
  ];
  const run = (lines: string[], analysis: string) =>
    simulator(
      [card, ...lines, '.options reltol=1e-7 abstol=1e-14 gmin=1e-16', analysis, '.end', ''].join(
        '\n',
      ),
    );
  const currents = async (grid: readonly Pins[]): Promise<Reading[]> => {
    const vectors = await run(
      grid.flatMap((pins, k) => instance(`${k}`, pins)),
      '.op',
    );
    const into = (pin: string, k: number) => -vectors.get(`i(v${pin}${k})`)![0].re;
    return grid.map((pins, k) => ({ ...pins, id: into('d', k), ig: into('g', k) }));
  };
  /** On evenly spaced frequencies. */
  const sweeps = async (grid: readonly Pins[], frequency: Float64Array) => {
    const ports = ['g', 'd'];
    const lines = grid.flatMap((pins, k) =>
      ports.flatMap((driven) => instance(`${k}${driven}`, pins, driven)),
    );
    const vectors = await run(
      lines,
      `.ac lin ${frequency.length} ${frequency[0]} ${frequency.at(-1)}`,
    );
    return (await currents(grid)).map((bias, k) => {
      const admittance = (point: number) =>
        ComplexMatrix.build(2, (row, column) =>
          vectors.get(`i(v${ports[row]}${k}${ports[column]})`)![point].neg(),
        );
      return {
        ...buildNetwork(frequency, [50, 50], (_, point) => toS('Y', admittance(point), [50, 50])),
        bias,
      };
    });
  };
  return { currents, sweeps };
}

export const cardOf = (model: Model) => writeSpice(model, { name: 'fet_known', origin: [] });
