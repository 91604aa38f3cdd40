import { allBiases, type FetData, levels, type MeasuredBias } from './data.js';

export interface Split {
  training: FetData;
  /** Empty where there are too few biases to spare any. */
  heldOut: FetData;
}

const ONE_IN = 5;
const FEWEST_LEVELS = 5;
const FEWEST_SWEEPS = 6;

/**
 * Sets a fifth of the gate voltages aside, with every point and sweep at them: a model that has
 * seen the neighbours on a curve has as good as seen the point. The outermost are never held out.
 */
export function holdOutBiases(data: FetData): Split {
  const onTransfer = allBiases({ ...data, points: data.points.filter(isTransfer) });
  let isHeld = everyFifthLevel(onTransfer, 'vgs');
  if (!onTransfer.some(isHeld)) isHeld = everyFifthLevel(onTransfer, 'vds');

  const hot = data.sweeps.filter(({ vds }) => vds !== 0);
  let heldSweeps = new Set(data.sweeps.filter(isHeld));
  // The sweeps may lie on a grid of their own.
  if (heldSweeps.size === 0 || heldSweeps.size > data.sweeps.length / 2) {
    const spare = hot.length < FEWEST_SWEEPS ? [] : hot.filter((_, k) => k % ONE_IN === 2);
    heldSweeps = new Set(spare);
  }
  const heldBiases = new Set([...heldSweeps].map(({ vgs, vds }) => `${vgs} ${vds}`));
  const side = (held: boolean): FetData => ({
    points: data.points.filter((point) => {
      const { origin, vgs, vds } = point;
      if (origin === 'sweep') return held === heldBiases.has(`${vgs} ${vds}`);
      return held === (isTransfer(point) && isHeld(point));
    }),
    sweeps: data.sweeps.filter((sweep) => held === heldSweeps.has(sweep)),
  });
  return { training: side(false), heldOut: side(true) };
}

function isTransfer({ origin }: FetData['points'][number]): boolean {
  return origin !== 'gate-iv';
}

function everyFifthLevel(
  biases: readonly MeasuredBias[],
  voltage: 'vgs' | 'vds',
): (bias: MeasuredBias) => boolean {
  const all = levels(biases.map((bias) => bias[voltage]));
  if (all.length < FEWEST_LEVELS) return () => false;
  // Counted from the top, where the current is.
  const held = all.flatMap((level, k) =>
    k > 0 && (all.length - 1 - k) % ONE_IN === 2 ? [[level, all[k + 1]]] : [],
  );
  return (bias) => held.some(([from, to]) => bias[voltage] >= from && bias[voltage] < to);
}
