import {
  choleskyFactor,
  dot,
  extent,
  groupBy,
  maxBy,
  mean,
  solveLower,
  solveUpper,
  sum,
} from 'pinchoff/numerics';
import { type ElementName, elementUnit, isShellName } from '../elements.js';

export interface GateSize {
  fingers: number;
  /** In metres. */
  fingerWidth: number;
}

/** An element's value at one size. */
export interface SizedValue extends GateSize {
  value: number;
  stdError: number;
}

/** What a term of a rule grows as. W is the total width, and `finger` is Wfinger / Nfingers. */
export type Growth = 'constant' | 'width' | 'inverse' | 'finger';

export type WidthRule =
  | { kind: 'terms'; terms: { growth: Growth; coefficient: number }[] }
  /** Linear between the widths, and level beyond them. */
  | { kind: 'table'; rows: { width: number; value: number }[] };

/** Devices of one size differ by about this much, whatever their standard errors. */
const SPREAD = 0.01;
/** The fall in chi-square that one more term of Rg must bring. */
const PRICE_OF_A_TERM = 4;

const RG_CHOICES: Growth[][] = [
  ['constant'],
  ['finger'],
  ['inverse'],
  ['constant', 'finger'],
  ['constant', 'inverse'],
  ['finger', 'inverse'],
  ['constant', 'finger', 'inverse'],
];

export const totalWidth = ({ fingers, fingerWidth }: GateSize): number => fingers * fingerWidth;

export function ruleValue(rule: WidthRule, size: GateSize): number {
  if (rule.kind === 'terms') {
    return sum(rule.terms.map(({ growth, coefficient }) => coefficient * grown(growth, size)));
  }
  const width = totalWidth(size);
  const above = rule.rows.findIndex((row) => row.width >= width);
  if (above < 1) return rule.rows[above < 0 ? rule.rows.length - 1 : 0].value;
  const [low, high] = [rule.rows[above - 1], rule.rows[above]];
  return low.value + ((high.value - low.value) * (width - low.width)) / (high.width - low.width);
}

export function fitRule(name: ElementName, points: readonly SizedValue[]): WidthRule {
  if (name === 'Rg') return bestOf(RG_CHOICES, points);
  switch (elementUnit(name)) {
    case 'H':
      return tableOf(points);
    case 'ohm':
      return bestOf([['inverse']], points);
    case 's':
      return bestOf([['constant']], points);
    default:
      return bestOf([[isShellName(name) && name !== 'Csub' ? 'constant' : 'width']], points);
  }
}

function grown(growth: Growth, size: GateSize): number {
  const width = totalWidth(size);
  return { constant: 1, width, inverse: 1 / width, finger: size.fingerWidth / size.fingers }[
    growth
  ];
}

function tableOf(points: readonly SizedValue[]): WidthRule {
  const rows = Array.from(
    groupBy(points, (point) => totalWidth(point).toPrecision(6)).values(),
    (alike) => ({ width: totalWidth(alike[0]), value: mean(alike.map(({ value }) => value)) }),
  );
  return { kind: 'table', rows: rows.sort((first, second) => first.width - second.width) };
}

/** Of the sets of terms, the one with the least chi-square once each term is paid for. */
function bestOf(choices: readonly Growth[][], points: readonly SizedValue[]): WidthRule {
  const largest = extent(points.map(({ value }) => Math.abs(value)))[1] || 1;
  const weights = points.map(
    ({ value, stdError }) =>
      1 / Math.hypot(stdError, SPREAD * Math.max(Math.abs(value), largest / 100)),
  );
  const fits = choices.flatMap((growths) => {
    const coefficients = weightedFit(growths, points, weights);
    if (!coefficients || (growths.length > 1 && coefficients.some((c) => !(c > 0)))) return [];
    const terms = growths.map((growth, k) => ({ growth, coefficient: coefficients[k] }));
    const rule: WidthRule = { kind: 'terms', terms };
    const chiSquare = sum(points.map((p, k) => (weights[k] * (ruleValue(rule, p) - p.value)) ** 2));
    return [{ rule, cost: chiSquare + PRICE_OF_A_TERM * growths.length }];
  });
  return maxBy(fits, ({ cost }) => -cost).rule;
}

function weightedFit(
  growths: readonly Growth[],
  points: readonly SizedValue[],
  weights: readonly number[],
): Float64Array | undefined {
  const size = growths.length;
  const columns = growths.map((growth) =>
    points.map((point, k) => weights[k] * grown(growth, point)),
  );
  const matrix = Float64Array.from(columns.flatMap((a) => columns.map((b) => dot(a, b))));
  const target = points.map(({ value }, k) => weights[k] * value);
  const solution = Float64Array.from(columns, (column) => dot(column, target));
  if (size > points.length || !choleskyFactor(matrix, size)) return undefined;
  solveLower(matrix, size, solution);
  solveUpper(matrix, size, solution);
  return solution;
}
