import { ComplexMatrix, evaluator, type Expression, Lu, variablesOf } from 'pinchoff/numerics';
import { STANDARD_IMPEDANCE } from 'pinchoff/rf';
import type { Circuit } from '../circuit.js';
import { nodesOfVoltage } from '../variables.js';
import { slopeMatrix, solveDc } from './dc.js';
import { across, addFlow, NOWHERE } from './equations.js';
import { type Conditions, Instance } from './instance.js';
import { Linearised, phasorAt } from './linearised.js';

/** The DC solution of a circuit that has a voltage source on every pin. */
export class OperatingPoint {
  /** Into each pin. */
  readonly currents: Record<string, number>;
  private flows?: Float64Array;

  constructor(
    private readonly instance: Instance,
    readonly unknowns: Float64Array,
  ) {
    const currents = instance.equations.pins.map(
      (pin) => [pin.name, unknowns[pin.current]] as const,
    );
    this.currents = Object.fromEntries(currents);
  }

  /** Of any expression in the circuit's node voltages and parameters. */
  valueOf(quantity: Expression): number {
    const { equations, inputs } = this.instance;
    const values = variablesOf([quantity]).map((name) => {
      const nodes = nodesOfVoltage(name);
      if (nodes) return [name, across(this.unknowns, equations.placesOf(nodes))] as const;
      return [name, inputs[equations.inputs.indexOf(name)]] as const;
    });
    return evaluator(Object.fromEntries(values))(quantity);
  }

  /** Among some pins, with the others grounded. */
  admittance(hertz: number, ports: readonly string[]): ComplexMatrix {
    const linearised = new Linearised(this.instance, this.unknowns);
    const factors = linearised.factor(hertz, new Map());
    const places = ports.map((name) => this.instance.pin(name).current);
    const states = places.map((place) => factors.solve(linearised.excitation([place, NOWHERE])));
    return ComplexMatrix.build(ports.length, (row, column) =>
      phasorAt(states[column], places[row]),
    );
  }

  /**
   * The highest of some rates, given in rising order, above which a disturbance grows without
   * swinging; undefined if there is none. The ports see 50 ohms. Such a mode is a real root of
   * det(G + s C), so the determinant changes sign there.
   */
  runawayRate(rates: readonly number[], ports: readonly string[]): number | undefined {
    const { instance } = this;
    const { size, pins } = instance.equations;
    const [still, moving] = [false, true].map((reactive) =>
      slopeMatrix(instance, this.flowValues(), reactive),
    );
    for (const { name, voltage, current } of pins) {
      still[current * size + voltage] = 1;
      still[current * size + current] = ports.includes(name) ? STANDARD_IMPEDANCE : 0;
    }
    const signs = rates.map((rate) => Lu.of(still.map((g, k) => g + rate * moving[k]))?.sign);
    return rates.slice(0, -1).findLast((_, k) => signs[k] !== signs[k + 1]);
  }

  /** What the charge elements hold on each node. */
  charges(): Float64Array {
    const totals = new Float64Array(this.unknowns.length);
    const values = this.flowValues();
    this.instance.equations.flows.forEach(({ rows, reactive }, k) => {
      if (reactive) addFlow(totals, rows, values[k]);
    });
    return totals;
  }

  /** How much `charges` would grow on the way to another point, by the capacitances here. */
  chargesTowards(other: OperatingPoint): Float64Array {
    const { flows, slopes } = this.instance.equations;
    const totals = new Float64Array(this.unknowns.length);
    const values = this.flowValues();
    slopes.forEach(({ rows, columns, reactive }, k) => {
      const step = across(other.unknowns, columns) - across(this.unknowns, columns);
      if (reactive) addFlow(totals, rows, values[flows.length + k] * step);
    });
    return totals;
  }

  private flowValues(): Float64Array {
    return (this.flows ??= this.instance.flowsAt(this.unknowns));
  }
}

/** `near` is a warm start, from the same circuit. Throws a `ConvergenceError` if none is found. */
export function operatingPoint(
  circuit: Circuit,
  conditions: Conditions = {},
  near?: OperatingPoint,
): OperatingPoint {
  const instance = new Instance(circuit, conditions);
  return new OperatingPoint(instance, solveDc(instance, near?.unknowns));
}
