import { engineering, InputError } from 'pinchoff/core';
import { Complex, sum } from 'pinchoff/numerics';
import { fromDbm, STANDARD_IMPEDANCE, toDbm } from 'pinchoff/rf';
import { NOWHERE } from '../analysis/equations.js';
import { addPhasor, phasorAt } from '../analysis/linearised.js';
import type { Root } from '../analysis/newton.js';
import { addScaled, type Cycle } from './cycle.js';
import { adjointGradients } from './sensitivity.js';
import type { Spectrum } from './spectrum.js';

/** Stands for no power at all, as into a short, so that no level is infinite. */
export const NO_POWER_DBM = -300;

/** A solution of harmonic balance. Phasors are peak values, and currents flow into the pins. */
export class SteadyState {
  readonly spectrum: Spectrum;
  /** Every unknown of the circuit, by product. */
  private readonly unknowns: Float64Array[];

  constructor(
    readonly cycle: Cycle,
    readonly pinDbm: number,
    readonly root: Root,
  ) {
    const { spectrum, responses, linearised } = cycle.embedding;
    this.spectrum = spectrum;
    this.unknowns = responses.map(({ toDrive, toFlows }, k) => {
      const all = toDrive.map((value) => value * cycle.drive);
      toFlows.forEach((response, flow) =>
        addTimes(all, phasorAt(cycle.remainders[flow], k), response),
      );
      return all;
    });
    linearised.unknowns.forEach((bias, place) => (this.unknowns[0][2 * place] += bias));
  }

  voltage(pin: string, hertz: number): Complex {
    return this.phasor(this.cycle.embedding.linearised.instance.pin(pin).voltage, hertz);
  }

  current(pin: string, hertz: number): Complex {
    return this.phasor(this.cycle.embedding.linearised.instance.pin(pin).current, hertz);
  }

  /** The power that the load takes at a frequency. */
  outputDbm(hertz: number): number {
    const gamma = this.cycle.embedding.output.termination(hertz);
    const watts = (this.outgoing(hertz).abs2() * (1 - gamma.abs2())) / (2 * STANDARD_IMPEDANCE);
    return watts > fromDbm(NO_POWER_DBM) ? toDbm(watts) : NO_POWER_DBM;
  }

  /** The watts that enter the input, in all tones; negative if it gives back more than it gets. */
  get inputWatts(): number {
    const { name } = this.cycle.embedding.input.pin;
    const twice = (hertz: number): number =>
      this.voltage(name, hertz).mul(this.current(name, hertz).conj()).re;
    return sum(this.spectrum.tones.map(twice)) / 2;
  }

  /** The watts that the supplies of all pins give. */
  get supplyWatts(): number {
    const { pins } = this.cycle.embedding.linearised.instance.equations;
    return sum(pins.map(({ name }) => this.voltage(name, 0).re * this.current(name, 0).re));
  }

  /** A pin's voltage and current at some times. */
  waveform(pin: string, seconds: Float64Array): { voltage: Float64Array; current: Float64Array } {
    const places = this.cycle.embedding.linearised.instance.pin(pin);
    const valueAt = (place: number, time: number): number =>
      sum(
        this.spectrum.products.map(({ frequency }, k) => {
          const turn = Complex.polar(1, 2 * Math.PI * frequency * time);
          return phasorAt(this.unknowns[k], place).mul(turn).re;
        }),
      );
    return {
      voltage: seconds.map((time) => valueAt(places.voltage, time)),
      current: seconds.map((time) => valueAt(places.current, time)),
    };
  }

  /** For each frequency, the derivative of `outputDbm` by each of the named parameters. */
  outputSensitivities(
    frequencies: readonly number[],
    parameters: readonly string[],
  ): Float64Array[] {
    const { pin } = this.cycle.embedding.output;
    const weights = frequencies.map((hertz) => {
      const all = this.unknowns.map(({ length }) => new Float64Array(length));
      if (this.outputDbm(hertz) === NO_POWER_DBM) return all;
      // The level goes as 20 log |b|, so it changes by 20 / ln 10 times Re(db / b).
      const weight = this.outgoing(hertz)
        .conj()
        .inverse()
        .mul(10 / Math.LN10);
      for (const k of this.placesAt(hertz)) {
        addPhasor(all[k], [pin.voltage, NOWHERE], weight);
        addPhasor(all[k], [NOWHERE, pin.current], weight.mul(STANDARD_IMPEDANCE));
      }
      return all;
    });
    return adjointGradients(this.cycle, this.unknowns, weights, parameters);
  }

  /** The voltage wave b that leaves the output. */
  private outgoing(hertz: number): Complex {
    const { name } = this.cycle.embedding.output.pin;
    return this.voltage(name, hertz).sub(this.current(name, hertz).mul(STANDARD_IMPEDANCE)).div(2);
  }

  private phasor(place: number, hertz: number): Complex {
    return this.placesAt(hertz).reduce(
      (total, k) => total.add(phasorAt(this.unknowns[k], place)),
      Complex.ZERO,
    );
  }

  private placesAt(hertz: number): number[] {
    const places = this.spectrum.placesAt(hertz);
    if (places.length > 0) return places;
    const { order } = this.spectrum;
    throw new InputError(`no product up to order ${order} falls at ${engineering(hertz, 'Hz')}`);
  }
}

function addTimes(target: Float64Array, { re, im }: Complex, phasors: Float64Array): void {
  addScaled(target, re, phasors);
  for (let at = 0; at < target.length; at += 2) {
    target[at] -= im * phasors[at + 1];
    target[at + 1] += im * phasors[at];
  }
}
