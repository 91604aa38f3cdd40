import { type DeviceData, type ElementValues, smallSignalNetwork } from 'pinchoff/fet';
import type { LabelledSweep, Labels, Measurement, Role } from 'pinchoff/formats';
import { linspace, mean, Random } from 'pinchoff/numerics';
import { type Bias, type Network, sError } from 'pinchoff/rf';

/** A 4x50 um pHEMT in which no two elements are alike. */
export const SHELL = {
  Cpg: 21e-15,
  Cpd: 27e-15,
  Cpgd: 3.5e-15,
  Lg: 48e-12,
  Ld: 57e-12,
  Ls: 7e-12,
  Rg: 2.1,
  Rd: 2.9,
  Rs: 1.6,
};
export const HOT = {
  Cgs: 170e-15,
  Cgd: 28e-15,
  Cds: 36e-15,
  Ri: 3.2,
  gm: 0.085,
  gds: 0.0055,
  tau: 0.6e-12,
};
export const PINCHED = { Cgs: 52e-15, Cgd: 44e-15, Cds: 24e-15 };
export const GRID = linspace(0.5e9, 40e9, 80);

export interface SimulatedSweep {
  role: Role;
  elements: ElementValues;
  bias?: Bias;
}

/** Adds an analyser's noise: 0.1% of each value, and 3e-4. */
export function noisy(network: Network, random: Random): Network {
  const size = (at: number) => Math.hypot(network.s[at & ~1], network.s[at | 1]);
  const s = network.s.map(
    (part, at) => part + Math.hypot(1e-3 * size(at), 3e-4) * Math.SQRT1_2 * random.normal(),
  );
  return { ...network, s };
}

export function measurementOf(
  file: string,
  sweeps: LabelledSweep[],
  labels: Partial<Labels> = {},
): Measurement {
  return {
    file,
    sha256: '0'.repeat(64),
    format: 'touchstone',
    labels: { role: sweeps.at(0)?.role ?? 'other', ...labels },
    sources: {},
    extras: {},
    attributes: {},
    warnings: [],
    sweeps,
    tables: [],
  };
}

/** A file for each sweep; exact, unless there is a generator for the noise. */
export function simulate(
  shell: ElementValues,
  sweeps: readonly SimulatedSweep[],
  random?: Random,
  frequency: Float64Array = GRID,
  labels: Partial<Labels> = {},
): Measurement[] {
  return sweeps.map(({ role, elements, bias = {} }, index) => {
    const exact = smallSignalNetwork({ ...shell, ...elements }, frequency);
    const sweep = { ...(random ? noisy(exact, random) : exact), role, bias, variables: {} };
    return measurementOf(`${labels.device ?? 'dut'}_${role}_${index}.s2p`, [sweep], labels);
  });
}

export const hot = (elements: ElementValues = HOT, vgs = -0.2, vds = 3): SimulatedSweep => ({
  role: 'hot',
  elements,
  bias: { vgs, vds },
});
export const pinchOff = (elements: ElementValues = PINCHED): SimulatedSweep => ({
  role: 'pinchoff',
  elements,
  bias: { vgs: -3, vds: 0 },
});
export const OPEN: SimulatedSweep = { role: 'open', elements: {} };
export const SHORT: SimulatedSweep = {
  role: 'short',
  elements: { Rg: 0.05, Rd: 0.06, Rs: 0.04, Gfs: 1e8, gds: 1e8 },
};

/** The distributed channel under a conducting gate is a tee, here turned into a pi. */
export function forward(ig: number, Rch: number, ideality = 1.3): SimulatedSweep {
  const [gate, half] = [(ideality * 0.025865) / ig - Rch / 6, Rch / 2];
  const products = 2 * gate * half + half * half;
  const elements = { Gfs: half / products, Gfd: half / products, gds: gate / products };
  return { role: 'forward', elements, bias: { vgs: 1, vds: 0, ig } };
}

export interface RandomDevice extends DeviceData {
  shell: ElementValues;
  sweeps: SimulatedSweep[];
  /** The mean S error of the true circuit, which is the noise's. */
  noiseLevel: number;
}

/** From a 20 um low-noise HEMT to a 3 mm GaN die with bond wires; cold sweeps for half of them. */
export function randomDevice(seed: number): RandomDevice {
  const random = new Random(seed);
  const between = (low: number, high: number) => low * (high / low) ** random.uniform();
  const mm = between(0.02, 3);
  const gan = mm > 1 || (mm > 0.15 && random.uniform() < 0.5);
  const wired = mm > 1 || (mm > 0.4 && random.uniform() < 0.5);
  const wires = [between(0.1e-9, 0.8e-9), between(0.1e-9, 0.8e-9), between(5e-12, 60e-12)];
  const feeds = {
    Lg: between(10e-12, 90e-12),
    Ld: between(10e-12, 90e-12),
    Ls: between(1e-12, 15e-12),
  };
  // A wire is either outside the die's pads, or inside those of a test fixture.
  const bonded =
    random.uniform() < 0.5
      ? { Lwg: wires[0], Lwd: wires[1], Lws: wires[2] }
      : { Lg: wires[0], Ld: wires[1], Ls: wires[2] };
  const shell = {
    Cpg: between(8e-15, 40e-15) * (1 + 2 * mm),
    Cpd: between(8e-15, 40e-15) * (1 + 2 * mm),
    Cpgd: between(0.3e-15, 5e-15),
    ...feeds,
    ...(wired && bonded),
    Rg: between(0.3, 5) / (1 + mm),
    Rd: between(0.2, 0.6) * ((gan ? 3 : 1) / mm),
    Rs: between(0.12, 0.4) * ((gan ? 2 : 1) / mm),
  };
  const on = {
    Cgs: between(0.5e-12, gan ? 3e-12 : 1.2e-12) * mm,
    Cgd: between(0.05e-12, 0.25e-12) * mm,
    Cds: between(0.1e-12, 0.35e-12) * mm,
    Ri: between(0.15, 1.2) / mm,
    gm: (gan ? between(0.15, 0.45) : between(0.35, 1.6)) * mm,
    gds: (gan ? between(0.004, 0.03) : between(0.02, 0.15)) * mm,
    tau: gan ? between(0.8e-12, 5e-12) : between(0.1e-12, 1.2e-12),
  };
  const sweeps = Array.from({ length: Math.floor(between(1, 7)) }, (_, step) => {
    const share = step === 0 ? 1 : random.uniform(0.1, 1);
    const changed = { gm: share * on.gm, Cgs: (0.5 + share / 2) * on.Cgs };
    const drain = { Cgd: between(1, 1.6) * on.Cgd, gds: between(0.5, 2) * on.gds };
    return hot({ ...on, ...changed, ...drain }, -step / 10);
  });
  if (seed % 2 === 0) {
    const fringe = between(0.2e-12, 0.35e-12) * mm;
    sweeps.push(pinchOff({ Cgs: fringe, Cgd: between(0.7, 1.1) * fringe, Cds: 0.8 * on.Cds }));
    const Rch = between(0.1, 0.5) / mm;
    if (seed % 4 === 0) sweeps.push(...[0.05, 0.1].map((perMm) => forward(perMm * mm, Rch)));
  }
  const top = wired ? between(6e9, 26e9) : between(20e9, mm < 0.2 ? 110e9 : 50e9);
  const points = Math.round(between(40, 200));
  const frequency = linspace(top / points, top, points);
  const measurements = simulate(shell, sweeps, random, frequency);
  const noiseLevel = mean(
    simulate(shell, sweeps, undefined, frequency).map((exact, index) =>
      sError(exact.sweeps[0], measurements[index].sweeps[0]),
    ),
  );
  return { name: `random${seed}`, measurements, shell, sweeps, noiseLevel };
}

/** A pinch-off sweep, and then biases in rows of 20 gate voltages, from threshold to an open channel. */
export function biasGrid(biases: number): SimulatedSweep[] {
  const sweeps = Array.from({ length: biases - 1 }, (_, index) => {
    const [vgs, vds] = [-1 + (index % 20) / 19, 0.5 + (4 * Math.floor(index / 20) * 20) / biases];
    const open = (1 + Math.tanh(3 * (vgs + 0.5))) / 2;
    const changed = {
      gm: HOT.gm * open * Math.tanh(vds),
      gds: HOT.gds * (0.2 + open / vds),
      Cgs: PINCHED.Cgs + open * (HOT.Cgs - PINCHED.Cgs),
      Cgd: HOT.Cgd * (0.8 + 0.5 / vds),
    };
    return hot({ ...HOT, ...changed }, vgs, vds);
  });
  return [pinchOff(), ...sweeps];
}
