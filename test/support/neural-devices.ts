import {
  capacitor,
  charge,
  type Circuit,
  current,
  delayedCopy,
  GROUND,
  HarmonicBalance,
  inductor,
  operatingPoint,
  resistor,
  sParameters,
  voltage,
} from 'pinchoff/circuit';
import { shellElements, shellParameters } from 'pinchoff/fet';
import type { LabelledSweep, LabelledTable, Measurement } from 'pinchoff/formats';
import {
  expression,
  type Expression,
  ifLess,
  limitedExp,
  linspace,
  Random,
  softplus,
} from 'pinchoff/numerics';
import type { Bias } from 'pinchoff/rf';
import { measurementOf, noisy, OPEN, SHELL, SHORT, simulate } from './simulated-fets.js';

const junction = (v: Expression, amperes: number, slope: number) =>
  limitedExp(v.div(slope), 45).sub(1).mul(amperes).add(v.mul(2e-8));

/**
 * A GaN-like transistor that is none of the catalogue's: a knee that moves with the current, a
 * threshold that moves with Vds, a true delay, and a gate charge behind Ri.
 */
export function simulatedGan(): Circuit {
  const [vgs, vds, vgd, late] = [
    voltage('gi', 'c'),
    voltage('di', 'si'),
    voltage('gi', 'di'),
    voltage('v'),
  ];
  const drive = softplus(late.add(2.6).add(vds.mul(0.015)).div(0.12)).mul(0.12);
  const saturated = drive.mul(0.085).div(drive.mul(0.33).square().add(1).sqrt());
  const ratio = vds.div(saturated.mul(9).add(0.7));
  const knee = ratio.div(ratio.square().square().add(1).sqrt().sqrt());
  const qgs = softplus(vgs.add(2.5).div(0.25))
    .mul(0.25 * 130e-15)
    .add(vgs.mul(75e-15));
  const qgd = vgd
    .add(3.5)
    .div(2.2)
    .atan()
    .mul(2.2 * 45e-15)
    .add(vgd.mul(21e-15));
  return {
    pins: ['d', 'g', 's'],
    parameters: shellParameters(SHELL),
    elements: [
      ...shellElements(SHELL),
      ...delayedCopy('v', GROUND, ['gi', 'c'], expression(1.4e-12)),
      current('Ids', ['di', 'si'], saturated.mul(knee).mul(vds.mul(0.004).add(1))),
      current('Igs', ['gi', 'si'], junction(voltage('gi', 'si'), 1e-13, 0.05)),
      current('Igd', ['gi', 'di'], junction(vgd, 1e-13, 0.05)),
      charge('Qgs', ['gi', 'c'], qgs),
      resistor('Ri', ['c', 'si'], 2.4),
      charge('Qgd', ['gi', 'di'], qgd),
      capacitor('Cds', ['di', 'si'], 38e-15),
    ],
  };
}

export function tableFile(
  role: LabelledTable['role'],
  rows: Record<string, number>[],
  bias: Bias = {},
): Measurement {
  const columns = Object.keys(rows[0]).map(
    (name) => [name, Float64Array.from(rows, (row) => row[name])] as const,
  );
  return {
    ...measurementOf(`${role}${bias.vgs ?? ''}.csv`, [], { role }),
    labels: { role },
    tables: [{ role, bias, columns: Object.fromEntries(columns) }],
  };
}

const grid = (gates: Iterable<number>, drains: Iterable<number>) =>
  [...gates].flatMap((vgs) => Array.from(drains, (vds) => ({ vgs, vds })));

/** With the noise of the shared sets. A `coarse` set is quick to train on. */
export function measureGan(coarse = false): Measurement[] {
  const [circuit, random] = [simulatedGan(), new Random(7)];
  const currents = (bias: Bias) => {
    const { d, g } = operatingPoint(circuit, { bias }).currents;
    return { id: d * (1 + 5e-4 * random.normal()), ig: g * (1 + 5e-4 * random.normal()) };
  };
  const frequency = linspace(1e9, 30e9, coarse ? 6 : 30);
  const drains = coarse ? [0, 1, 3, 7, 14] : [0, 0.5, 1, 1.5, 2, 3, 4, 6, 8, 10, 12, 14];
  const sweeps = grid(linspace(-4, 0.4, coarse ? 12 : 23), drains).map((bias): LabelledSweep => ({
    ...noisy(sParameters(circuit, frequency, { bias }), random),
    ...{ role: bias.vds === 0 && bias.vgs < -3.5 ? 'pinchoff' : 'hot', variables: {} },
    bias: { ...bias, ...currents(bias) },
  }));
  const iv = grid(linspace(-4, 0.4, coarse ? 12 : 45), linspace(0, 14, coarse ? 15 : 57));
  const powers = (coarse ? [-1.6] : [-2.2, -1.2]).map((vgs) => {
    const bias = { vgs, vds: 8 };
    const balance = new HarmonicBalance(circuit, { bias, tones: [2e9], order: 16 });
    const rows = Array.from(linspace(-12, 8, coarse ? 3 : 11), (pinDbm) => {
      const state = balance.solve(pinDbm);
      const [poutDbm, pout2Dbm, pout3Dbm] = [2e9, 4e9, 6e9].map(
        (f) => state.outputDbm(f) + 0.02 * random.normal(),
      );
      return { frequency: 2e9, pinDbm, poutDbm, pout2Dbm, pout3Dbm };
    });
    return tableFile('power-sweep', rows, bias);
  });
  return [
    ...simulate(SHELL, [OPEN, SHORT], random, frequency),
    measurementOf('multibias.mdf', sweeps, { role: 'hot' }),
    tableFile(
      'iv',
      iv.map((bias) => ({ ...bias, ...currents(bias) })),
    ),
    tableFile(
      'gate-iv',
      grid(linspace(-5, 1.3, 64), [0]).map((bias) => ({ ...bias, ...currents(bias) })),
    ),
    ...powers,
  ];
}

/** A Schottky diode with a depletion charge, whose capacitance goes on in a line above 0.6 V. */
export function simulatedSchottky(): Circuit {
  const v = voltage('j', 'c');
  const [zeroBias, builtIn, edge] = [120e-15, 0.85, 0.6];
  const depleted = expression(1)
    .sub(v.min(edge).div(builtIn))
    .sqrt()
    .mul(-2 * zeroBias * builtIn);
  const atEdge = zeroBias / Math.sqrt(1 - edge / builtIn);
  const beyond = v.sub(edge).mul(
    v
      .sub(edge)
      .mul(atEdge / (4 * (builtIn - edge)))
      .add(atEdge),
  );
  return {
    pins: ['a', 'c'],
    parameters: [],
    elements: [
      capacitor('Cp', ['a', 'c'], 18e-15),
      inductor('Ls', ['a', 'l'], 70e-12),
      resistor('Rs', ['l', 'j'], 6.5),
      current('I', ['j', 'c'], junction(v, 3e-13, 0.0305)),
      charge('Q', ['j', 'c'], depleted.add(ifLess(v, edge, 0, beyond))),
    ],
  };
}

export function measureSchottky(): Measurement[] {
  const [circuit, random] = [simulatedSchottky(), new Random(3)];
  const rows = Array.from(linspace(-4, 1, 201), (a) => ({
    voltage: a,
    current: operatingPoint(circuit, { voltages: { a } }).currents.a * (1 + 5e-4 * random.normal()),
  }));
  const voltages = [...linspace(-4, -0.25, 16), ...linspace(0, 0.95, 20)];
  const sweeps = voltages.map((a): LabelledSweep => {
    const exact = sParameters(circuit, linspace(1e9, 40e9, 40), { voltages: { a }, ports: ['a'] });
    return { ...noisy(exact, random), role: 'other', bias: { vgs: a }, variables: {} };
  });
  return [tableFile('diode-iv', rows), measurementOf('diode.mdf', sweeps, { role: 'other' })];
}
