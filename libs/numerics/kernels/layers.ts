import { both, COLUMN, PAIR, plus, times } from './columns';
import { ln1p, one, tailOf } from './functions';

/**
 * Column i of the output is the sum over j of weight (i, j) times column j of the input. The two
 * steps, in doubles, say where that weight lies: swapping them transposes the matrix.
 */
export function combine(
  output: i32,
  outputs: i32,
  input: i32,
  inputs: i32,
  weights: i32,
  outputStep: i32,
  inputStep: i32,
  rows: i32,
): void {
  for (let i = 0; i < outputs; i++) {
    // Eight rows at a time, which may run past the last row but never past the column's end.
    for (let at = 0; at < 8 * rows; at += 4 * PAIR) {
      let first = both(0);
      let second = first;
      let third = first;
      let fourth = first;
      for (let j = 0; j < inputs; j++) {
        const weight = v128.load64_splat(weights + 8 * (i * outputStep + j * inputStep));
        const source = input + j * COLUMN + at;
        first = plus(first, times(weight, v128.load(source)));
        second = plus(second, times(weight, v128.load(source, PAIR)));
        third = plus(third, times(weight, v128.load(source, 2 * PAIR)));
        fourth = plus(fourth, times(weight, v128.load(source, 3 * PAIR)));
      }
      const target = output + i * COLUMN + at;
      v128.store(target, first);
      v128.store(target, second, PAIR);
      v128.store(target, third, 2 * PAIR);
      v128.store(target, fourth, 3 * PAIR);
    }
  }
}

/**
 * Replaces each sum z by f(z), and writes f' and f''. f is the logistic function s, or its integral,
 * the softplus.
 */
export function activate(
  sums: i32,
  slopes: i32,
  bends: i32,
  count: i32,
  rows: i32,
  integral: bool,
): void {
  for (let column = 0; column < count * COLUMN; column += COLUMN) {
    // In two short loops, the processor overlaps more of their turns than it would in one.
    for (let at = column; at < column + 8 * rows; at += PAIR) {
      v128.store(bends + at, tailOf(v128.load(sums + at)));
    }
    for (let at = column; at < column + 8 * rows; at += PAIR) {
      const z = v128.load(sums + at);
      const tail = v128.load(bends + at);
      const larger = f64x2.div(one(), plus(tail, one()));
      const smaller = times(tail, larger);
      const s = v128.bitselect(smaller, larger, f64x2.lt(z, both(0)));
      const ds = times(smaller, larger);
      if (integral) {
        v128.store(sums + at, plus(f64x2.pmax(z, both(0)), ln1p(tail)));
        v128.store(slopes + at, s);
        v128.store(bends + at, ds);
      } else {
        v128.store(sums + at, s);
        v128.store(slopes + at, ds);
        v128.store(bends + at, times(ds, f64x2.sub(one(), plus(s, s))));
      }
    }
  }
}

/** Multiplies each of `count` columns by its like in another set. */
export function products(target: i32, factors: i32, count: i32, rows: i32): void {
  for (let column = 0; column < count * COLUMN; column += COLUMN) {
    for (let at = column; at < column + 8 * rows; at += PAIR) {
      v128.store(target + at, times(v128.load(target + at), v128.load(factors + at)));
    }
  }
}

/**
 * Takes two adjoints back through the activations: a, of a neuron's value, becomes a f' + b f'' dz;
 * and b, of its tangent f' dz, becomes b f'. `bentTangents` holds f'' dz.
 */
export function backpropagate(
  ofValues: i32,
  ofTangents: i32,
  slopes: i32,
  bentTangents: i32,
  count: i32,
  rows: i32,
): void {
  for (let column = 0; column < count * COLUMN; column += COLUMN) {
    for (let at = column; at < column + 8 * rows; at += PAIR) {
      const slope = v128.load(slopes + at);
      const b = v128.load(ofTangents + at);
      const bent = times(b, v128.load(bentTangents + at));
      v128.store(ofValues + at, plus(times(v128.load(ofValues + at), slope), bent));
      v128.store(ofTangents + at, times(b, slope));
    }
  }
}

/** The Jacobian's column for each weight (i, j) of a layer: a_i x_j + b_i dx_j. */
export function outerProducts(
  jacobian: i32,
  ofValues: i32,
  ofTangents: i32,
  outputs: i32,
  values: i32,
  tangents: i32,
  inputs: i32,
  rows: i32,
): void {
  for (let i = 0; i < outputs * COLUMN; i += COLUMN) {
    for (let j = 0; j < inputs * COLUMN; j += COLUMN, jacobian += COLUMN) {
      for (let at = 0; at < 8 * rows; at += PAIR) {
        const direct = times(v128.load(ofValues + i + at), v128.load(values + j + at));
        const turned = times(v128.load(ofTangents + i + at), v128.load(tangents + j + at));
        v128.store(jacobian + at, plus(direct, turned));
      }
    }
  }
}
