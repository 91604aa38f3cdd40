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

const CANDIDATES: readonly Powers[] = [
  [1, 0],
  [2, 0],
  [3, 0],
  [0, 1],
  [1, 1],
  [0, 2],
];
/** A term must cut the squared error on points left out to this share. */
const WORTHWHILE = 0.7;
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
  const usable = CANDIDATES.filter((powers) => powers.every((power, k) => !power || swept[k]));
  // Two points cannot test a line, but are better joined than averaged.
  let best = trial([[0, 0], ...(points.length === 2 ? usable.slice(0, 1) : [])]);
  for (;;) {
    const { terms, loss } = best;
    const open = usable.filter((powers) => !terms.includes(powers) && follows(powers, terms));
    const next = maxBy([best, ...open.map((powers) => trial([...terms, powers]))], (t) => -t.loss);
    if (!(next.loss < WORTHWHILE * loss) || loss < 1e-16) break;
    best = next;
  }
  const terms = best.terms.map((powers, k) => ({
    powers,
    coefficient: best.fit?.coefficients[k] ?? 0,
  }));
  const misses = points.map((point) => (lawAt({ terms, id, vds }, point) - point.value) ** 2);
  return { terms, id, vds, error: Math.sqrt(mean(misses)) / typical };
}

/** A term comes after one of the degree below it, unless it is a square that turns with no slope. */
function follows([m, n]: Powers, terms: readonly Powers[]): boolean {
  return m + n < 3 || terms.some(([i, j]) => i + j === m + n - 1);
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
