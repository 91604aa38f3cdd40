import { clamp, Complex, ComplexMatrix, maxBy } from 'pinchoff/numerics';
import { determinant2, matrix2 } from '../two-by-two.js';
import { type ErrorBoxes, fromColumns, type Waves } from './error-boxes.js';

/** What matched lines say at one frequency. */
export interface LineSolution {
  /** Right but for one factor p: the true ones are `left` diag(1, p) and diag(1, 1/p) `right`. */
  boxes: ErrorBoxes;
  /** exp(-gamma (length - the thru's length)), for each line. */
  passes: Complex[];
}

/** The eigenvectors can be taken in two orders. */
export interface LineRoots {
  likelier: LineSolution;
  other: LineSolution;
  /** How much likelier: about the logarithm of 1 / |ESF ESR|. */
  evidence: number;
}

/** Evidence above this settles the order, and below that leaves it in doubt. */
const SURE_EVIDENCE = 1;
const SLIGHT_EVIDENCE = 0.05;
/** How many points away a sure neighbour may be. */
const NEIGHBOURHOOD = 8;
/** |sinh(gamma dl)| of the best pair, below which the lines are the same to rounding. */
const SINGULAR_SINH = 1e-6;
/** What a neper of loss counts, beside the logarithm of the port matches, and the most it may. */
const LOSS_WEIGHT = 20;
const MOST_LOSS_EVIDENCE = 1;

/**
 * From the raw T matrices of the thru (first) and the lines; `longest` is the index of one that is
 * longer than the thru, if any is.
 *
 * For any two lines, Mi Mj^-1 - Mj Mi^-1 = 2 sinh(gamma dl) A diag(1, -1) A^-1, where A is the left
 * box. The sum over all pairs, each weighted by the conjugate of its sinh, is the least-squares
 * estimate of that matrix: pairs near a half wave drop out smoothly, and no length is needed. Its
 * eigenvectors are the columns of A; the right box follows in the same way.
 */
export function solveLines(raw: readonly ComplexMatrix[], longest?: number): LineRoots | undefined {
  const inverses = raw.map((m) => m.inverse());
  const pairs = raw.flatMap((_, i) => raw.slice(0, i).map((__, j) => [i, j]));
  const lefts = pairs.map(([i, j]) => raw[i].mul(inverses[j]).sub(raw[j].mul(inverses[i])));
  const rights = pairs.map(([i, j]) => inverses[j].mul(raw[i]).sub(inverses[i].mul(raw[j])));
  const best = maxBy(lefts, (m) => splitOf(m).abs());
  const bestSplit = splitOf(best);
  if (!(bestSplit.abs() > 2 * SINGULAR_SINH)) return undefined;
  // Each pair's eigenvalue, with the sign that the best pair's has: trace(D Dbest) = 2 d dbest.
  const weights = lefts.map((m) => traceOf(m.mul(best)).div(bestSplit).conj());
  const [left, right] = [lefts, rights].map((ms) =>
    ms.map((m, k) => m.scale(weights[k])).reduce((total, m) => total.add(m)),
  );
  const [a, inverseB] = [eigenvectors(left), eigenvectors(right)];
  const candidates = [ComplexMatrix.identity(2), matrix2(0, 1, 1, 0)].map((order) =>
    throughThru(raw, a.mul(order), inverseB.mul(order)),
  );
  const evidence = plausibility(candidates[0], longest);
  const [likelier, other] = evidence >= 0 ? candidates : candidates.toReversed();
  return { likelier, other, evidence: Math.abs(evidence) };
}

/** Where the test ports reflect too much to settle the order, the sure points nearby may do so. */
export function settleLines(roots: readonly (LineRoots | undefined)[]): {
  solutions: (LineSolution | undefined)[];
  doubtful: number[];
} {
  const doubtful: number[] = [];
  const solutions = roots.map((here, point) => {
    if (!here || here.evidence >= SURE_EVIDENCE) return here?.likelier;
    const sure = (one?: LineRoots): boolean => one !== undefined && one.evidence >= SURE_EVIDENCE;
    const neighbours = [
      roots.slice(Math.max(0, point - NEIGHBOURHOOD), point).findLast(sure),
      roots.slice(point + 1, point + 1 + NEIGHBOURHOOD).find(sure),
    ].filter((one) => one !== undefined);
    const favoured = (a: LineSolution, b: LineSolution): boolean =>
      neighbours.length > 0 &&
      neighbours.every(({ likelier }) => 3 * distance(a, likelier) < distance(b, likelier));
    if (favoured(here.other, here.likelier)) return here.other;
    if (!(here.evidence > SLIGHT_EVIDENCE) && !favoured(here.likelier, here.other))
      doubtful.push(point);
    return here.likelier;
  });
  return { solutions, doubtful };
}

function distance(a: LineSolution, b: LineSolution): number {
  return Math.hypot(...a.passes.map((pass, line) => pass.sub(b.passes[line]).abs()));
}

function traceOf(m: ComplexMatrix): Complex {
  return m.at(0, 0).add(m.at(1, 1));
}

/** Half the difference of the eigenvalues. */
function splitOf(m: ComplexMatrix): Complex {
  const half = traceOf(m).mul(0.5);
  return half.mul(half).sub(determinant2(m)).sqrt();
}

/** As unit columns; first that of the eigenvalue with the greater real part. */
function eigenvectors(m: ComplexMatrix): ComplexMatrix {
  const [m11, m12, m21, m22] = m.entries;
  const [half, split] = [traceOf(m).mul(0.5), splitOf(m)];
  const [first, second] = [half.add(split), half.sub(split)].map((value): Waves => {
    // Either row gives the vector, but with ideal boxes one of them is all zero.
    const size = ([x, y]: Waves): number => Math.hypot(x.abs(), y.abs());
    const vector = maxBy<Waves>(
      [
        [m12, value.sub(m11)],
        [value.sub(m22), m21],
      ],
      size,
    );
    return [vector[0].div(size(vector)), vector[1].div(size(vector))];
  });
  return fromColumns(first, second);
}

/**
 * Scales the right box so that the thru comes out as a thru. Each standard also gives the ratio of
 * forward to reverse tracking, by being reciprocal. A thru and one line share that evenly, as they
 * do in a least-squares eight-term solution; in Marks's multiline method the thru alone sets it.
 */
function throughThru(
  raw: readonly ComplexMatrix[],
  left: ComplexMatrix,
  inverseRight: ComplexMatrix,
): LineSolution {
  const undo = left.inverse();
  const inner = raw.map((m) => undo.mul(m).mul(inverseRight));
  const [t1, , , t2] = inner[0].entries;
  const shared =
    raw.length === 2 ? determinant2(raw[1]).div(determinant2(raw[0])).sqrt().sqrt() : 1;
  return {
    boxes: {
      left,
      right: ComplexMatrix.diagonal([t1, t2]).mul(inverseRight.inverse()).scale(shared),
    },
    passes: inner.map(({ entries: [grows, , , decays] }) =>
      decays.div(t2).add(t1.div(grows)).mul(0.5),
    ),
  };
}

/**
 * The other order of the eigenvectors turns every reflection into its reciprocal, so it would make
 * the test ports, and the lines, give out power. Positive if this order does not.
 */
function plausibility({ boxes: { left, right }, passes }: LineSolution, longest?: number): number {
  const matches = left.at(0, 1).mul(right.at(1, 0)).abs();
  const scale = left.at(0, 0).mul(right.at(0, 0)).abs();
  const loss = longest === undefined ? 0 : -Math.log(passes[longest].abs());
  return (
    Math.log(scale / matches) + clamp(LOSS_WEIGHT * loss, -MOST_LOSS_EVIDENCE, MOST_LOSS_EVIDENCE)
  );
}
