import { addNormalEquations, type Block, type Unknown } from 'pinchoff/numerics';
import {
  ELEMENT_NAMES,
  type ElementName,
  RESISTANCE_NAMES,
  type SmallSignalElements,
} from '../elements.js';
import { delayPorts, MATRIX_LENGTH } from '../response/matrices.js';
import { differentiate, respond, SEGMENT_POINTS, segmentBuffer } from '../response/response.js';

/** Measured S against 50 ohm, and a weight for each complex number in it. */
export interface WeightedSweep {
  omega: Float64Array;
  s: Float64Array;
  weights: Float64Array;
}

/** The element that each unknown sets. A shared unknown that this sweep does not see has none. */
export interface BlockNames {
  shared: readonly (ElementName | undefined)[];
  own: readonly ElementName[];
}

const model = segmentBuffer();
const residuals = segmentBuffer();
// A short has resistances of its own beside the shared ones.
const columns = [...ELEMENT_NAMES, ...RESISTANCE_NAMES, ...ELEMENT_NAMES].map(segmentBuffer);
/** Whose model and residuals the buffers hold: a solver linearises where it has just been. */
let lastCompared: WeightedSweep | undefined;

/** The residuals of one sweep: its weighted differences from the circuit's S. */
export class SweepBlock implements Block {
  readonly residualCount: number;
  private readonly segments: WeightedSweep[] = [];
  private readonly derivatives = new Map<ElementName, Float64Array>();

  /** The block keeps `elements`, and writes the unknowns into it. */
  constructor(
    sweep: WeightedSweep,
    private readonly elements: SmallSignalElements,
    private readonly names: BlockNames,
    readonly unknowns: readonly Unknown[],
    private readonly tick?: () => void,
  ) {
    this.residualCount = sweep.s.length;
    for (let first = 0; first < sweep.omega.length; first += SEGMENT_POINTS) {
      this.segments.push(segmentOf(sweep, first, first + SEGMENT_POINTS));
    }
    [...names.shared, ...names.own].forEach((name, column) => {
      if (name) this.derivatives.set(name, columns[column]);
    });
  }

  cost(shared: Float64Array, own: Float64Array): number {
    this.assign(shared, own);
    let cost = 0;
    for (const segment of this.segments) cost += this.compare(segment);
    return cost;
  }

  linearise(
    shared: Float64Array,
    own: Float64Array,
    hessian: Float64Array,
    gradient: Float64Array,
  ): void {
    this.tick?.();
    const unchanged = this.assign(shared, own) ? undefined : lastCompared;
    for (const segment of this.segments) {
      const { omega, s, weights } = segment;
      if (unchanged !== segment || this.segments.length > 1) this.compare(segment);
      for (let column = 0; column < gradient.length; column++) columns[column].fill(0, 0, s.length);
      differentiate(this.derivatives, model, this.elements, omega, weights);
      addNormalEquations(hessian, gradient, columns, residuals, s.length);
    }
  }

  /** Says whether any value has changed. */
  private assign(shared: Float64Array, own: Float64Array): boolean {
    const { elements, names } = this;
    let changed = false;
    for (let index = 0; index < shared.length + own.length; index++) {
      const isShared = index < shared.length;
      const name = isShared ? names.shared[index] : names.own[index - shared.length];
      const value = isShared ? shared[index] : own[index - shared.length];
      if (!name || elements[name] === value) continue;
      elements[name] = value;
      changed = true;
    }
    return changed;
  }

  /** Compares inside the port lines, which only turn the residuals and leave their size. */
  private compare(segment: WeightedSweep): number {
    const { omega, s, weights } = segment;
    lastCompared = segment;
    respond(model, this.elements, omega);
    residuals.set(s);
    delayPorts(residuals, omega, -this.elements.tauG, -this.elements.tauD);
    let cost = 0;
    for (let at = 0; at < s.length; at++) {
      const residual = weights[at >> 1] * (model[at] - residuals[at]);
      residuals[at] = residual;
      cost += residual * residual;
    }
    return cost;
  }
}

function segmentOf(sweep: WeightedSweep, first: number, end: number): WeightedSweep {
  const { omega, s, weights } = sweep;
  if (omega.length <= SEGMENT_POINTS) return { omega, s, weights };
  return {
    omega: omega.subarray(first, end),
    s: s.subarray(MATRIX_LENGTH * first, MATRIX_LENGTH * end),
    weights: weights.subarray(4 * first, 4 * end),
  };
}
