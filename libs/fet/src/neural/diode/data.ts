import { InputError, type Warning } from 'pinchoff/core';
import type { LabelledSweep, Measurement } from 'pinchoff/formats';
import type { Complex } from 'pinchoff/numerics';
import { fromS, sAt } from 'pinchoff/rf';
import type { DeviceData } from '../../small-signal/device.js';

/** A sweep of a diode: as a one-port, or in series between two ports. */
export interface DiodeSweep {
  file: string;
  volts: number;
  measured: LabelledSweep;
  /** Its frequencies above zero, and the admittance between anode and cathode at each. */
  frequency: number[];
  admittance: Complex[];
}

export interface DiodeData {
  currents: { volts: number; amperes: number }[];
  capacitances: { volts: number; farads: number }[];
  sweeps: DiodeSweep[];
}

const VOLTAGE_VARIABLE = /^(v|va|vak|vf|vbias|bias|voltage)$/i;
/** Instruments write about 9.9e37 for a reading that is out of range. */
const OVERFLOW = 1e30;

/** A FET's gate, swept with its drain and source grounded, is a diode too; but its sweeps are not. */
export function diodeData({ name, measurements }: DeviceData, warnings: Warning[]): DiodeData {
  const own = pairsIn(measurements, 'diode-iv', 'voltage', 'current');
  const currents = own.length > 0 ? own : pairsIn(measurements, 'gate-iv', 'vgs', 'ig');
  const [flowing, against] = [1, -1].map((sign) =>
    currents.reduce(
      (most, [volts, amperes]) => Math.max(most, sign * Math.sign(volts) * amperes),
      0,
    ),
  );
  if (!(flowing > against)) {
    throw new InputError(
      `no current flows in ${name} with its voltage: check the sign, which counts into the anode`,
    );
  }
  const capacitances = own.length > 0 ? pairsIn(measurements, 'cv', 'voltage', 'capacitance') : [];
  return {
    currents: currents.map(([volts, amperes]) => ({ volts, amperes })),
    capacitances: capacitances
      .filter(([, farads]) => farads > 0)
      .map(([volts, farads]) => ({ volts, farads })),
    sweeps: own.length > 0 ? measurements.flatMap((each) => sweepsIn(each, warnings)) : [],
  };
}

function pairsIn(
  measurements: readonly Measurement[],
  role: string,
  x: string,
  y: string,
): [number, number][] {
  return measurements
    .flatMap(({ tables }) => tables.filter((table) => table.role === role))
    .flatMap(({ columns, bias }) => {
      const { [x]: xs, [y]: ys, vds } = columns as Partial<typeof columns>;
      if (!xs || !ys) return [];
      const grounded = (row: number): boolean => x !== 'vgs' || (vds?.[row] ?? bias.vds ?? 0) === 0;
      return Array.from(xs, (value, row): [number, number] => [value, ys[row]]).filter(
        (pair, row) => grounded(row) && pair.every((value) => Math.abs(value) < OVERFLOW),
      );
    });
}

function sweepsIn({ file, sweeps, labels }: Measurement, warnings: Warning[]): DiodeSweep[] {
  const candidates = sweeps.filter(({ z0 }) => z0.length <= 2);
  const biased = candidates.flatMap((measured) => {
    const volts = diodeVoltage(measured);
    if (volts === undefined) return [];
    const points = [...measured.frequency.keys()].filter((point) => measured.frequency[point] > 0);
    const admittance = points.map((point) => {
      const y = fromS('Y', sAt(measured, point), measured.z0);
      return measured.z0.length === 1 ? y.at(0, 0) : y.at(0, 1).add(y.at(1, 0)).div(-2);
    });
    const frequency = points.map((point) => measured.frequency[point]);
    return points.length > 0 && admittance.every((y) => y.isFinite())
      ? [{ file, volts, measured, frequency, admittance }]
      : [];
  });
  if (biased.length < candidates.length) {
    const dummy = labels.role === 'open' || labels.role === 'short';
    const why = dummy
      ? 'the parasitics come from the diode itself'
      : 'give its voltage as vgs or vds';
    warnings.push({ file, message: `a sweep was not used: ${why}` });
  }
  return biased;
}

function diodeVoltage({ bias: { vgs, vds }, variables }: LabelledSweep): number | undefined {
  const named = Object.entries(variables).find(([name]) => VOLTAGE_VARIABLE.test(name))?.[1];
  if (typeof named === 'number') return named;
  // With both, the diode lies from port 1 to port 2.
  return vgs === undefined ? vds : vgs - (vds ?? 0);
}
