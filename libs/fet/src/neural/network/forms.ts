import { type Expression, ifLess, softplus, sumOf } from 'pinchoff/numerics';

export type Span = readonly [low: number, high: number];

/** What is built round a perceptron, so that no choice of weights can break it. */
export type Form =
  | { kind: 'plain' }
  /** n too, but one input is seen as asinh(x / knee), since most happens near its zero. */
  | { kind: 'kneed'; input: number; knee: number }
  /** v exp n: zero at zero volts, passive, and at ease over many decades. */
  | { kind: 'junction' }
  /**
   * The same, of softplus neurons: ln I is nearly straight between its bends. Reverse voltages
   * beyond `knee` are compressed, or the little range where it conducts would get no neurons. If it has a
   * `breakdown`, the far end of the reverse range is spared too.
   */
  | { kind: 'diode'; knee: number; breakdown: boolean }
  /** With several inputs, `outer` has for each the capacitance below its range, and above. */
  | { kind: 'charge'; outer: readonly Span[] }
  /**
   * unit tanh(vds / knee) softplus n: zero at Vds = 0, of the sign of Vds, and exponential below
   * threshold. If `mirrored`, source and drain change places at negative Vds.
   */
  | { kind: 'channel'; unit: number; knee: number; mirrored: boolean }
  /** n tanh^2(vds / knee): a correction to the channel, which vanishes at Vds = 0. */
  | { kind: 'correction'; knee: number };

/** Past its range an input moves on by at most this share of the range. */
const MARGIN = 0.1;
/** Source and drain change places over this share of the knee voltage. */
const SWAP_WIDTH = 0.1;

/** Such a network is continued along its tangent; any other, by holding its inputs back. */
export function followsTangent({ kind }: Form, inputs: number): boolean {
  return kind === 'junction' || kind === 'diode' || (kind === 'charge' && inputs === 1);
}

/** The nearest value in a range. Unlike min and max, it has a slope of one at the very edges. */
export function within(x: Expression, [low, high]: Span): Expression {
  return ifLess(x, low, low, ifLess(high, x, high, x));
}

/** x within its range, and levelling off outside it, with two continuous derivatives. */
function heldBack(x: Expression, range: Span): Expression {
  const margin = MARGIN * (range[1] - range[0]);
  const inside = within(x, range);
  return margin > 0 ? inside.add(x.sub(inside).div(margin).tanh().mul(margin)) : inside;
}

function asinh(x: Expression): Expression {
  return x.add(x.square().add(1).sqrt()).ln();
}

/** What the perceptron is given, before it is scaled. */
export function featuresOf(
  form: Form,
  ranges: readonly Span[],
  inputs: readonly Expression[],
): readonly Expression[] {
  if (form.kind === 'diode') {
    const [{ knee, breakdown }, [v], [[low]]] = [form, inputs, ranges];
    const compressed = (x: Expression): Expression => asinh(x.div(knee)).mul(knee);
    const near = ifLess(v, 0, compressed(v.neg()).neg(), v);
    return [
      breakdown ? near.add(compressed(v.sub(low))).sub(knee * Math.asinh(-low / knee)) : near,
    ];
  }
  if (followsTangent(form, inputs.length)) return inputs;
  if (form.kind !== 'channel') {
    const held = inputs.map((x, k) => heldBack(x, ranges[k]));
    return form.kind === 'kneed'
      ? held.with(form.input, asinh(held[form.input].div(form.knee)))
      : held;
  }
  const [vgs, vds] = inputs;
  const across = form.mirrored ? vds.mul(vds.div(SWAP_WIDTH * form.knee).tanh()) : vds;
  const gate = heldBack(form.mirrored ? vgs.add(across.sub(vds).mul(0.5)) : vgs, ranges[0]);
  // The inverse sinh gives the knee, where most happens, its fair share of the neurons.
  const drain = heldBack(across, ranges[1]).div(form.knee);
  return [gate, asinh(drain)];
}

/** The quantity itself, from the perceptron's unscaled output n. */
export function outputOf(
  form: Form,
  ranges: readonly Span[],
  inputs: readonly Expression[],
  n: Expression,
): Expression {
  switch (form.kind) {
    case 'plain':
    case 'kneed':
      return n;
    case 'junction':
    case 'diode':
      return inputs[0].mul(n.exp());
    case 'charge':
      return n.add(
        sumOf(
          form.outer.map(([below, above], k) => {
            const beyond = inputs[k].sub(heldBack(inputs[k], ranges[k]));
            return beyond.mul(ifLess(inputs[k], ranges[k][0], below, above));
          }),
        ),
      );
    case 'channel':
      return inputs[1].div(form.knee).tanh().mul(form.unit).mul(softplus(n));
    case 'correction':
      return inputs[1].div(form.knee).tanh().square().mul(n);
  }
}
