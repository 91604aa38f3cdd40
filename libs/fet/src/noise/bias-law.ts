import {
  evaluator,
  expression,
  type Expression,
  type ExpressionLike,
  extent,
  maxBy,
  mean,
  regress,
  type Regression,
  sumOf,
} from 'pinchoff/numerics';

export interface LawPoint {
  id: number;
  vds: number;
  value: number;
}

/** The powers of Id and Vds in a term. */
type Powers = readonly [id: number, vds: number];

/** A polynomial in the drain current, and in the drain voltage where that was swept too. */
export interface BiasLaw {
  /** In SI units. */
  terms: { powers: Powers; coefficient: number }[];
  /** Beyond the measured ranges, it keeps its value at their edge. */
  id: [number, number];
  vds: [number, number];
  /** The RMS miss, over the typical value. */
  error: number;
}

const MOST_DEGREE = 4;
/** In the order in which they are taken. */
const VOLTAGE_TERMS: readonly Powers[] = [
  [0, 1],
  [1, 1],
  [0, 2],
  [2, 1],
];
/** Each further term must cut the squared error on points left out to this share. */
const WORTHWHILE = 0.7;
/** Below this, what is left is rounding. */
const LEAST_LOSS = 1e-16;

/** A quantity was swept if it spans this share of its size. */
const LEAST_SPAN = 0.05;

/** Takes the terms that best predict each point from the others. There must be a point. */
export function fitBiasLaw(points: readonly LawPoint[]): BiasLaw {
  const [id, vds] = [extent(points.map((p) => p.id)), extent(points.map((p) => p.vds))];
  const swept = [id, vds].map(([low, high]) => high - low > LEAST_SPAN * Math.abs(high));
  const typical = mean(points.map(({ value }) => Math.abs(value))) || 1;
  const weights = points.map(({ value }) => 1 / (Math.abs(value) + typical / 2));
  const values = points.map(({ value }, k) => value * weights[k]);
  const trial = (terms: Powers[]): { terms: Powers[]; fit?: Regression; loss: number } => {
    const rows = points.map((p, k) => terms.map(([m, n]) => p.id ** m * p.vds ** n * weights[k]));
    const fit = regress(rows, values);
    const misses = rows.map((row, k) =>
      fit ? ((fit.predict(row) - values[k]) / (1 - fit.variance(row))) ** 2 : NaN,
    );
    const loss = terms.length < points.length ? mean(misses) : NaN;
    return { terms, fit, loss: Number.isNaN(loss) ? Infinity : loss };
  };
  const forms = formsOf(swept[0] ? MOST_DEGREE : 0, swept[1] ? VOLTAGE_TERMS.length : 0);
  // Two points cannot test a line, but are better joined than averaged.
  const lines = forms.filter((terms) => terms.length === 2);
  const tried = points.length === 2 && lines.length > 0 ? lines.slice(-1) : forms;
  const best = maxBy(
    tried.map(trial),
    ({ terms, loss }) => -(loss + LEAST_LOSS) / WORTHWHILE ** terms.length,
  );

  const terms = best.terms.map((powers, k) => ({
    powers,
    coefficient: best.fit?.coefficients[k] ?? 0,
  }));
  const misses = points.map((point) => (lawAt({ terms, id, vds }, point) - point.value) ** 2);
  return { terms, id, vds, error: Math.sqrt(mean(misses)) / typical };
}

/** Every polynomial in Id up to a degree, each with every number of the terms in Vds. */
function formsOf(degree: number, voltageTerms: number): Powers[][] {
  const upTo = (most: number): number[] => Array.from({ length: most + 1 }, (_, k) => k);
  return upTo(degree).flatMap((highest) =>
    upTo(voltageTerms).map((taken) => [
      ...upTo(highest).map((power): Powers => [power, 0]),
      ...VOLTAGE_TERMS.slice(0, taken),
    ]),
  );
}

export function lawExpression(
  law: Omit<BiasLaw, 'error'>,
  id: ExpressionLike,
  vds: ExpressionLike,
): Expression {
  const [current, volts] = [within(id, law.id), within(vds, law.vds)];
  const power = (base: Expression, n: number): Expression =>
    n === 0 ? expression(1) : base.mul(power(base, n - 1));
  return sumOf(
    law.terms.map(({ powers: [m, n], coefficient }) =>
      power(current, m).mul(power(volts, n)).mul(coefficient),
    ),
  );
}

export function within(value: ExpressionLike, [low, high]: readonly [number, number]): Expression {
  return low === high ? expression(low) : expression(value).max(low).min(high);
}

export function lawAt(law: Omit<BiasLaw, 'error'>, { id, vds }: Omit<LawPoint, 'value'>): number {
  return evaluator({})(lawExpression(law, id, vds));
}

/** '601 + 196700 Id'. */
export function describeLaw({ terms }: BiasLaw): string {
  const factor = (name: string, power: number): string =>
    power === 0 ? '' : ` ${name}${power > 1 ? `^${power}` : ''}`;
  return terms
    .map(
      ({ powers: [m, n], coefficient }) =>
        `${Number(coefficient.toPrecision(4))}${factor('Id', m)}${factor('Vds', n)}`,
    )
    .join(' + ')
    .replaceAll('+ -', '- ');
}
