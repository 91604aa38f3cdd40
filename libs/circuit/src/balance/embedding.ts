import { engineering, InputError } from 'pinchoff/core';
import { Complex, type Lu } from 'pinchoff/numerics';
import { STANDARD_IMPEDANCE } from 'pinchoff/rf';
import { NOWHERE, type Pin } from '../analysis/equations.js';
import { type Linearised, phasorAcross } from '../analysis/linearised.js';
import type { Spectrum } from './spectrum.js';

/** The reflection coefficient, against 50 ohms, at any frequency above DC. */
export type Termination = (hertz: number) => Complex;

export interface Port {
  pin: Pin;
  termination: Termination;
}

/** How the terminated small-signal circuit responds at one product. */
export interface Response {
  factors: Lu;
  /** All the unknowns, for one watt available in each tone. */
  toDrive: Float64Array;
  /** All the unknowns, for a unit of each flow. */
  toFlows: Float64Array[];
}

/**
 * The linear part of the problem: the circuit linearised at its bias, between its terminations.
 * What the flows do beyond their tangents then acts on it as sources. Unlike the circuit with its
 * nonlinear elements taken out, this one has no floating node.
 */
export class Embedding {
  readonly responses: Response[];
  /** The phasors of each control in turn, for one watt available in each tone. */
  readonly driven: Float64Array;
  /** The same, for a unit of one flow at every product; by flow. */
  readonly transfers: Float64Array[];

  constructor(
    readonly linearised: Linearised,
    readonly spectrum: Spectrum,
    readonly input: Port,
    readonly output: Port,
  ) {
    this.responses = spectrum.products.map(({ frequency, orders }) =>
      this.respond(frequency, orders.reduce((total, each) => total + Math.abs(each), 0) === 1),
    );
    this.driven = this.controlsIn(({ toDrive }) => toDrive);
    this.transfers = linearised.instance.equations.flows.map((_, flow) =>
      this.controlsIn(({ toFlows }) => toFlows[flow]),
    );
  }

  private respond(hertz: number, isTone: boolean): Response {
    const { linearised, input, output } = this;
    // Ideal bias tees: the supplies hold the pins at DC, and are absent at any other frequency.
    const ports = hertz === 0 ? [] : [input, output];
    const gammas = new Map(ports.map((port) => [port.pin, passiveGamma(port, hertz)]));
    const factors = linearised.factor(hertz, gammas);
    const delivered = isTone ? 1 - input.termination(hertz).abs2() : 0;
    if (isTone && !(delivered > 0)) {
      throw new InputError(`a lossless source has no power to give at ${engineering(hertz, 'Hz')}`);
    }
    const volts = Math.sqrt(2 * STANDARD_IMPEDANCE * delivered);
    const rate = new Complex(0, 2 * Math.PI * hertz);
    return {
      factors,
      toDrive: factors.solve(linearised.excitation([input.pin.current, NOWHERE], volts)),
      toFlows: linearised.instance.equations.flows.map(({ rows, reactive }) =>
        factors.solve(linearised.excitation(rows, reactive ? rate.neg() : -1)),
      ),
    };
  }

  private controlsIn(unknownsOf: (response: Response) => Float64Array): Float64Array {
    const { controls } = this.linearised.instance.equations;
    const phasors = new Float64Array(2 * controls.length * this.responses.length);
    let at = 0;
    for (const control of controls) {
      for (const response of this.responses) {
        const { re, im } = phasorAcross(unknownsOf(response), control);
        phasors[at++] = re;
        phasors[at++] = im;
      }
    }
    return phasors;
  }
}

function passiveGamma({ pin, termination }: Port, hertz: number): Complex {
  const gamma = termination(hertz);
  if (gamma.abs() <= 1 + 1e-9) return gamma;
  throw new InputError(
    `the termination of pin ${pin.name} is not passive at ${engineering(hertz, 'Hz')}`,
  );
}
