import { type Model, operatingPoint } from 'pinchoff/circuit';
import { type Check, engineering } from 'pinchoff/core';
import { linspace, maxBy } from 'pinchoff/numerics';

const POINTS = 201;
const LOW_HERTZ = 1e6;
/** Of the largest value: what rounding, and a network's ripple in the noise, may leave. */
const SLACK = 1e-6;

/** What a transistor's checks ask, as far as it applies to a diode, out to twice the valid voltages. */
export function checkDiode({ circuit }: Model, [low, high]: readonly [number, number]): Check[] {
  const reach = 2 * Math.max(Math.abs(low), Math.abs(high));
  const points = Array.from(linspace(-reach, reach, POINTS), (volts) => {
    const point = operatingPoint(circuit, { voltages: { a: volts } });
    return {
      volts,
      amperes: point.currents.a,
      point,
      y: point.admittance(LOW_HERTZ, ['a']).at(0, 0),
    };
  });
  const neverNegative = (name: string, what: string, unit: string, values: number[]): Check => {
    const worst = values.indexOf(maxBy(values, (value) => -value));
    const limit = -SLACK * Math.max(...values);
    const detail = `the least ${what} is ${engineering(values[worst], unit)}, at ${engineering(points[worst].volts, 'V')}`;
    return { name, passed: values[worst] >= limit, detail, value: values[worst], limit };
  };
  const broken = points.find(({ amperes, y }) => !Number.isFinite(amperes) || !y.isFinite());
  const unstable = points.find(({ point }) => point.runawayRate([1e9, 1e11, 1e13, 1e15], ['a']));
  const verdict = (name: string, fault: typeof broken, bad: string, good: string): Check => ({
    ...{ name, passed: !fault },
    detail: fault ? `${bad} at ${engineering(fault.volts, 'V')}` : good,
  });
  return [
    neverNegative(
      'passivity',
      'power taken',
      'W',
      points.map(({ volts, amperes }) => volts * amperes),
    ),
    neverNegative(
      'output conductance',
      'conductance',
      'S',
      points.map(({ y }) => y.re),
    ),
    verdict(
      'transient stability',
      unstable,
      'a negative capacitance would make a transient run away',
      'no disturbance runs away',
    ),
    verdict(
      'extrapolation',
      broken,
      'a current or a derivative is not finite',
      'everything is finite at twice the valid voltages',
    ),
  ];
}
