// The bundled example: an invented 4x50 um pHEMT, and the files that a probe station would give for
// it. Every number is simulated here, with noise added; none is a measurement.
import {
  charge,
  type Circuit,
  capacitor,
  current,
  operatingPoint,
  resistor,
  sParameters,
  voltage,
} from 'pinchoff/circuit';
import { INTRINSIC_NODES, shellElements, shellParameters, smallSignalNetwork } from 'pinchoff/fet';
import { writeCsv, writeMdif, writeTouchstone, type Sweep } from 'pinchoff/formats';
import { type Expression, linspace, lnCosh, Random } from 'pinchoff/numerics';
import type { Bias, Network } from 'pinchoff/rf';

const NOTE = 'Simulated by Pinchoff as an example. This is not a measurement.';
export const EXAMPLE_SHELL = {
  Cpg: 21e-15,
  Cpd: 26e-15,
  Cpgd: 1.8e-15,
  Lg: 42e-12,
  Ld: 37e-12,
  Ls: 7e-12,
  Rg: 1.4,
  Rd: 3.1,
  Rs: 1.9,
};
const FREQUENCY = linspace(0.5e9, 40e9, 80);
const [S_NOISE, CURRENT_NOISE] = [1e-3, 5e-4];

function transistor(): Circuit {
  const { gate, drain, source } = INTRINSIC_NODES;
  const [vgs, vds, vgd] = [voltage(gate, 'channel'), voltage(drain, source), voltage(gate, drain)];
  const drive = vgs.add(0.15).add(vds.mul(0.02));
  const ids = drive
    .mul(2.4)
    .add(drive.mul(drive).mul(drive).mul(1.5))
    .tanh()
    .add(1)
    .mul(vds.mul(2.8).tanh())
    .mul(vds.mul(0.04).add(1))
    .mul(0.042);
  const step = (volts: Expression, slope: number): Expression =>
    volts.add(lnCosh(volts.add(0.45).mul(slope)).div(slope));
  return {
    pins: ['d', 'g', 's'],
    parameters: shellParameters(EXAMPLE_SHELL),
    elements: [
      ...shellElements(EXAMPLE_SHELL),
      current('ids', [drain, source], ids),
      charge('delay', [drain, source], ids.mul(-0.6e-12)),
      charge('qgs', [gate, 'channel'], vgs.mul(60e-15).add(step(vgs, 3).mul(65e-15))),
      charge('qgd', [gate, drain], vgd.mul(24e-15).add(step(vgd, 1.6).mul(22e-15))),
      resistor('Ri', ['channel', source], 2.2),
      capacitor('Cds', [drain, source], 38e-15),
    ],
  };
}

export function simulatedPhemt(): { name: string; text: string }[] {
  const [circuit, random] = [transistor(), new Random(1)];
  const measured = (network: Network, bias: Bias = {}): Sweep => ({
    ...network,
    s: network.s.map((part) => part + S_NOISE * random.normal()),
    bias,
    variables: {},
  });
  const drainCurrent = (bias: Bias): number =>
    operatingPoint(circuit, { bias }).currents.d * (1 + CURRENT_NOISE * random.normal());
  const sweepAt = (bias: Bias): Sweep =>
    measured(sParameters(circuit, FREQUENCY, { bias }), { ...bias, id: drainCurrent(bias) });
  const grid = (gates: number, drains: Float64Array): { vgs: number; vds: number }[] =>
    Array.from(linspace(-0.9, 0.3, gates)).flatMap((vgs) =>
      Array.from(drains, (vds) => ({ vgs: Number(vgs.toFixed(3)), vds: Number(vds.toFixed(3)) })),
    );
  const shorted = { ...EXAMPLE_SHELL, Rg: 0.05, Rd: 0.05, Rs: 0.05, Gfs: 1e8, gds: 1e8 };
  const device = ['example_4x50', 4, 50];
  return [
    {
      name: 'open.s2p',
      text: writeTouchstone(measured(smallSignalNetwork(EXAMPLE_SHELL, FREQUENCY)), [NOTE]),
    },
    {
      name: 'short.s2p',
      text: writeTouchstone(measured(smallSignalNetwork(shorted, FREQUENCY)), [NOTE]),
    },
    { name: 'pinchoff.s2p', text: writeTouchstone(sweepAt({ vgs: -2, vds: 0 }), [NOTE]) },
    {
      name: 'biases.mdf',
      text: writeMdif(grid(7, Float64Array.of(0.25, 0.5, 1, 2, 3, 4)).map(sweepAt), [NOTE]),
    },
    {
      name: 'iv.csv',
      text: writeCsv([
        ['Vgs (V)', 'Vds (V)', 'Id (A)'],
        ...grid(13, linspace(0, 4, 21)).map((bias) => [bias.vgs, bias.vds, drainCurrent(bias)]),
      ]),
    },
    {
      name: 'manifest.csv',
      text: writeCsv([
        ['file', 'role', 'device', 'fingers', 'finger_width_um', 'lot'],
        ['open.s2p', 'open', '', '', '', 'simulated'],
        ['short.s2p', 'short', '', '', '', 'simulated'],
        ['pinchoff.s2p', 'pinchoff', ...device, 'simulated'],
        ['biases.mdf', 'hot', ...device, 'simulated'],
        ['iv.csv', 'iv', ...device, 'simulated'],
      ]),
    },
  ];
}
