import { engineering, InputError } from 'pinchoff/core';
import { Complex } from 'pinchoff/numerics';
import { fromDbm } from 'pinchoff/rf';
import { solveDc } from '../analysis/dc.js';
import {
  type Conditions,
  ConvergenceError,
  describeConditions,
  Instance,
} from '../analysis/instance.js';
import { Linearised } from '../analysis/linearised.js';
import { newton, type Root, stepSources } from '../analysis/newton.js';
import { COMMON_SOURCE } from '../analysis/small-signal.js';
import type { Circuit } from '../circuit.js';
import { Cycle } from './cycle.js';
import { Embedding, type Termination } from './embedding.js';
import { Spectrum } from './spectrum.js';
import { SteadyState } from './steady-state.js';

export interface BalanceSetup extends Conditions {
  /** One frequency or two, of equal available power. */
  tones: readonly number[];
  /** The highest harmonic, or with two tones the highest mixing order. */
  order?: number;
  /** The pins of the input and the output. Gate and drain, if absent. */
  ports?: readonly string[];
  /** 50 ohms, if absent. */
  source?: Termination;
  load?: Termination;
  /** Called at each iteration, so that it can throw to cancel. */
  onIteration?: () => void;
}

/** Factoring a Jacobian costs as much as many iterations, so one is kept while it does this well. */
const KEEP_JACOBIAN_BELOW = 0.25;

const MATCHED: Termination = () => Complex.ZERO;

/** The periodic steady state of a circuit between ideal bias tees, at any drive. */
export class HarmonicBalance {
  private readonly embedding: Embedding;

  constructor(
    circuit: Circuit,
    private readonly setup: BalanceSetup,
  ) {
    const { tones, order, ports = COMMON_SOURCE, source = MATCHED, load = MATCHED } = setup;
    if (ports.length !== 2) throw new InputError('harmonic balance needs an input and an output');
    const instance = new Instance(circuit, setup);
    this.embedding = new Embedding(
      new Linearised(instance, solveDc(instance)),
      new Spectrum(tones, order),
      { pin: instance.pin(ports[0]), termination: source },
      { pin: instance.pin(ports[1]), termination: load },
    );
  }

  /**
   * For an available power in each tone. `near` is a warm start: any state of the same circuit
   * object, whatever its setup. Throws a `ConvergenceError` if none is found.
   */
  solve(pinDbm: number, near?: SteadyState): SteadyState {
    const { embedding, setup } = this;
    const drive = Math.sqrt(fromDbm(pinDbm));
    const root = (near && this.from(near, drive)) ?? this.ramp(0, this.atRest(), drive);
    if (root) return new SteadyState(new Cycle(embedding, drive, root.x), pinDbm, root);
    const tones = setup.tones.map((hertz) => engineering(hertz, 'Hz')).join(' and ');
    throw new ConvergenceError(
      `harmonic balance did not converge at ${engineering(pinDbm, 'dBm')}, ${tones}, ${describeConditions(setup)}`,
    );
  }

  private atRest(): Root {
    return { x: new Float64Array(this.embedding.driven.length) };
  }

  private from({ cycle, root }: SteadyState, drive: number): Root | undefined {
    const [old, own] = [cycle.embedding, this.embedding];
    if (old.linearised.instance.equations !== own.linearised.instance.equations) return undefined;
    if (old === own) return this.ramp(cycle.drive, root, drive);
    if (root.x.length === own.driven.length) return this.converge(drive, root);
    return this.converge(drive, { x: own.spectrum.adopt(old.spectrum, root.x) });
  }

  private ramp(from: number, start: Root, to: number): Root | undefined {
    return stepSources((share, near) => this.converge(from + share * (to - from), near), start);
  }

  private converge(drive: number, near: Root): Root | undefined {
    const linearise = (controls: Float64Array): Cycle => {
      this.setup.onIteration?.();
      return new Cycle(this.embedding, drive, controls);
    };
    return newton(linearise, near, KEEP_JACOBIAN_BELOW);
  }
}
