import { engineering } from 'pinchoff/core';
import { Complex, type ComplexLike, Lu } from 'pinchoff/numerics';
import { STANDARD_IMPEDANCE } from 'pinchoff/rf';
import { slopeMatrix } from './dc.js';
import { NOWHERE, type Pair, type Pin } from './equations.js';
import { ConvergenceError, describeConditions, type Instance } from './instance.js';

/**
 * The reflection that a pin looks out into, against 50 ohms. The pin's equation is then
 * V (1 - gamma) / 2 + 50 I (1 + gamma) / 2 = drive, which holds for opens and shorts alike.
 */
export type Terminations = ReadonlyMap<Pin, Complex>;

export const SHORT: Complex = new Complex(-1, 0);

/** A circuit's small-signal equations. Complex vectors hold real and imaginary parts in turn. */
export class Linearised {
  /** The output of `flowsAt`, at the operating point. */
  readonly flowValues: Float64Array;
  private readonly entries: { at: number; conductance: number; capacitance: number }[] = [];

  constructor(
    readonly instance: Instance,
    readonly unknowns: Float64Array,
  ) {
    const { size } = instance.equations;
    this.flowValues = instance.flowsAt(unknowns);
    const capacitances = slopeMatrix(instance, this.flowValues, true);
    slopeMatrix(instance, this.flowValues, false).forEach((conductance, k) => {
      if (conductance === 0 && capacitances[k] === 0) return;
      const at = this.placeOf(Math.floor(k / size), k % size);
      this.entries.push({ at, conductance, capacitance: capacitances[k] });
    });
  }

  /** Pins with no termination are shorted. The factors' transpose is the conjugate transpose. */
  factor(hertz: number, terminations: Terminations): Lu {
    const width = 2 * this.instance.equations.size;
    const matrix = new Float64Array(width * width);
    const set = (at: number, re: number, im: number): void => {
      matrix[at] = matrix[at + width + 1] = re;
      matrix[at + 1] = -im;
      matrix[at + width] = im;
    };
    for (const { at, conductance, capacitance } of this.entries) {
      set(at, conductance, 2 * Math.PI * hertz * capacitance);
    }
    for (const pin of this.instance.equations.pins) {
      const { re, im } = terminations.get(pin) ?? SHORT;
      const half = STANDARD_IMPEDANCE / 2;
      set(this.placeOf(pin.current, pin.voltage), (1 - re) / 2, -im / 2);
      set(this.placeOf(pin.current, pin.current), half * (1 + re), half * im);
    }
    const factors = Lu.of(matrix);
    if (factors) return factors;
    const bias = describeConditions(this.instance.conditions);
    throw new ConvergenceError(`no solution at ${engineering(Math.abs(hertz), 'Hz')} and ${bias}`);
  }

  /** A vector that holds `amount` at the first place and its negative at the second. */
  excitation(places: Pair, amount: ComplexLike = 1): Float64Array {
    const vector = new Float64Array(2 * this.instance.equations.size);
    addPhasor(vector, places, Complex.from(amount));
    return vector;
  }

  private placeOf(row: number, column: number): number {
    return 4 * row * this.instance.equations.size + 2 * column;
  }
}

export function phasorAt(vector: Float64Array, place: number): Complex {
  return place === NOWHERE ? Complex.ZERO : new Complex(vector[2 * place], vector[2 * place + 1]);
}

export function phasorAcross(vector: Float64Array, [plus, minus]: Pair): Complex {
  return phasorAt(vector, plus).sub(phasorAt(vector, minus));
}

export function addPhasor(vector: Float64Array, places: Pair, { re, im }: Complex): void {
  places.forEach((place, side) => {
    if (place === NOWHERE) return;
    vector[2 * place] += side === 0 ? re : -re;
    vector[2 * place + 1] += side === 0 ? im : -im;
  });
}
