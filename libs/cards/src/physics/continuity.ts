import { COMMON_SOURCE } from 'pinchoff/circuit';
import { type Check, percent } from 'pinchoff/core';
import { linspace, maxBy } from 'pinchoff/numerics';
import { describeBias } from 'pinchoff/rf';
import { type Device, LOW_RF_HERTZ, type Voltages } from './device.js';

const KINDS = ['current', 'charge', 'conductance', 'capacitance'] as const;
type Kind = (typeof KINDS)[number];
type Sample = Voltages & Record<Kind, number[]>;

interface Jump {
  kind: Kind;
  /** Over the largest value of its kind. */
  size: number;
  at: Voltages;
}

const LARGEST_JUMP = 5e-3;
/** A change over fewer volts than this is a jump. */
const NARROWEST = 1e-6;
const POINTS_ON_A_LINE = 14;

/**
 * Along lines across the valid range and a little beyond, halves each interval in which something
 * bends. A smooth bend soon straightens; a jump stays as large however narrow the interval.
 */
export function checkContinuity(device: Device): Omit<Check, 'name'> {
  const lines = linesAcross(device).map((line) => line.map((bias) => sample(device, bias)));
  const scales = KINDS.map((kind) =>
    Math.max(Number.MIN_VALUE, ...lines.flat().flatMap((each) => each[kind].map(Math.abs))),
  );
  const largest = (at: Voltages, change: (kind: Kind, k: number) => number, a: Sample): Jump =>
    maxBy(
      KINDS.map((kind, i) => {
        const size = Math.max(...a[kind].map((_, k) => Math.abs(change(kind, k)))) / scales[i];
        return { kind, size, at };
      }),
      ({ size }) => size,
    );
  const jumpsBetween = (a: Sample, b: Sample): Jump[] => {
    const at = { vgs: (a.vgs + b.vgs) / 2, vds: (a.vds + b.vds) / 2 };
    if (Math.hypot(b.vgs - a.vgs, b.vds - a.vds) < NARROWEST) {
      return [largest(at, (kind, k) => b[kind][k] - a[kind][k], a)];
    }
    const middle = sample(device, at);
    const bend = largest(at, (kind, k) => a[kind][k] + b[kind][k] - 2 * middle[kind][k], a);
    if (bend.size < LARGEST_JUMP / 2) return [];
    return [...jumpsBetween(a, middle), ...jumpsBetween(middle, b)];
  };
  const jumps = lines.flatMap((line) => line.slice(1).flatMap((b, k) => jumpsBetween(line[k], b)));
  const worst = jumps.length > 0 ? maxBy(jumps, ({ size }) => size) : undefined;
  const passed = !worst || worst.size <= LARGEST_JUMP;
  const detail = passed
    ? 'currents, charges and their derivatives have no jump'
    : `a ${worst.kind} jumps by ${percent(worst.size)} of the largest, at ${describeBias(worst.at)}`;
  return { passed, detail, value: worst?.size ?? 0, limit: LARGEST_JUMP };
}

function linesAcross(device: Device): Voltages[][] {
  const gates = Array.from(linspace(device.gate(-0.2), device.gate(1.05), POINTS_ON_A_LINE));
  const drains = Array.from(linspace(-0.1 * device.reach, 1.05 * device.reach, POINTS_ON_A_LINE));
  return [
    ...[0.03, 0.3, 1].map((share) => gates.map((vgs) => ({ vgs, vds: share * device.reach }))),
    ...[0.2, 0.55, 0.9].map((share) => drains.map((vds) => ({ vgs: device.gate(share), vds }))),
  ];
}

function sample(device: Device, bias: Voltages): Sample {
  const point = device.at(bias);
  const { entries } = point.admittance(LOW_RF_HERTZ, COMMON_SOURCE);
  return {
    ...bias,
    current: Object.values(point.currents),
    charge: Array.from(point.charges()),
    conductance: entries.map(({ re }) => re),
    capacitance: entries.map(({ im }) => im),
  };
}
