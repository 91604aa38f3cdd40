import {
  capacitor,
  charge,
  type Circuit,
  conductance,
  current,
  delayedCopy,
  type Element,
  GROUND,
  noiselessResistor,
  type NodePair,
  resistor,
  selfHeating,
  transconductance,
  voltage,
} from 'pinchoff/circuit';
import {
  constantOf,
  evaluator,
  type Expression,
  substituter,
  variablesOf,
} from 'pinchoff/numerics';
import { FET_PINS, INTRINSIC_NODES, shellElements } from '../small-signal/circuit.js';
import { byName, SHELL_NAMES, type ShellName } from '../small-signal/elements.js';
import {
  type Fet,
  type FetEquations,
  type MeasurementConditions,
  STATE_NAMES,
} from './equations.js';
import { valuesOf } from './parameters.js';

/** A node is there only if the model has what needs it. */
const LARGE_SIGNAL_NODES = {
  ...INTRINSIC_NODES,
  /** Between `qgs`, which hangs from the gate, and Ri, which goes on to the source. */
  channel: 'in_c',
  /** Above the source by the voltage on `qgs`, `tau` earlier. */
  delayed: 'in_v',
  /** Above ground by the slow part of `idsRf`, a volt for each ampere. */
  trap: 'in_trap',
  /** Above ground by the channel's rise in temperature, a volt for each kelvin. */
  thermal: 'in_th',
} as const;

/** The elements' names, by the equation that gives each its value. */
const LARGE_SIGNAL_BRANCHES = {
  ids: 'Ids',
  idsRf: 'IdsRf',
  igs: 'Igs',
  igd: 'Igd',
  qgs: 'Qgs',
  qgd: 'Qgd',
  qds: 'Qds',
  Ri: 'Ri',
} as const;

const { gate, drain, source, channel, delayed, trap, thermal } = LARGE_SIGNAL_NODES;

const isThere = (value: Expression): boolean => constantOf(value) !== 0;

/** The transistor as a circuit with the pins `d g s`. One that scales defaults to the given size. */
export function fetCircuit({ equations, parameters }: Fet, size: MeasurementConditions): Circuit {
  const geometry = [
    { name: 'nf', value: size.fingers, unit: '' },
    { name: 'wf', value: size.fingerWidth, unit: 'm' },
  ];
  const all = [...geometry, ...parameters.map(({ name, value, unit }) => ({ name, value, unit }))];
  const valueOf = evaluator(valuesOf(all));
  const shell = byName(SHELL_NAMES, (name) => valueOf(equations[name]));
  const elements = [
    ...shellElements(shell, INTRINSIC_NODES, (name) => equations[name as ShellName]).flatMap(
      shorted,
    ),
    ...intrinsicElements(equations),
  ];
  const used = new Set(variablesOf(elements.map(({ value }) => value)));
  return {
    pins: [FET_PINS.drain, FET_PINS.gate, FET_PINS.source],
    parameters: all.filter(({ name }) => used.has(name)),
    elements,
  };
}

/** A model of DC alone has no pads; its inductors stay, at zero, since they join nodes. */
function shorted(element: Element): Element[] {
  return element.kind === 'capacitor' && !isThere(element.value) ? [] : [element];
}

function intrinsicElements(equations: FetEquations): Element[] {
  const { Ri, tau, tauTrap, Rc, Crf, Rth, Cth } = equations;
  const vds = voltage(drain, source);
  const controlledBy = (nodes: NodePair): ((value: Expression) => Expression) => {
    const [vgsName, vdsName, riseName] = STATE_NAMES;
    const rise = isThere(Rth) ? voltage(thermal) : 0;
    return substituter({ [vgsName]: voltage(...nodes), [vdsName]: vds, [riseName]: rise });
  };
  const stored: NodePair = [gate, isThere(Ri) ? channel : source];
  const [outer, inner] = [controlledBy([gate, source]), controlledBy(stored)];
  const late = isThere(tau) ? controlledBy([delayed, source]) : inner;
  const [ids, idsRf] = [late(equations.ids), late(equations.idsRf)];
  const names = LARGE_SIGNAL_BRANCHES;
  const branches = [
    current(names.ids, [drain, source], ids),
    current(names.igs, [gate, source], outer(equations.igs)),
    current(names.igd, [gate, drain], outer(equations.igd)),
    charge(names.qgs, stored, inner(equations.qgs)),
    charge(names.qgd, [gate, drain], outer(equations.qgd)),
    charge(names.qds, [drain, source], outer(equations.qds)),
    resistor(names.Ri, [channel, source], Ri),
  ];
  return [
    ...branches.filter(({ value }) => isThere(value)),
    ...(isThere(tau) ? delayedCopy(delayed, source, stored, tau) : []),
    ...(isThere(idsRf) ? fastPart(idsRf, tauTrap) : []),
    ...(isThere(Crf)
      ? [noiselessResistor('Rc', [drain, 'in_rf'], Rc), capacitor('Crf', ['in_rf', source], Crf)]
      : []),
    ...(isThere(Rth) ? selfHeating(thermal, ids.mul(vds), Rth, Cth) : []),
  ];
}

/** A current less its running mean: what a coupling capacitor would pass, without its loading. */
function fastPart(amperes: Expression, seconds: Expression): Element[] {
  return [
    current(LARGE_SIGNAL_BRANCHES.idsRf, [drain, source], amperes),
    current('Itrap', [GROUND, trap], amperes),
    conductance('Gtrap', [trap, GROUND], 1),
    capacitor('Ctrap', [trap, GROUND], seconds),
    transconductance('Gslow', [source, drain], [trap, GROUND], 1),
  ];
}
