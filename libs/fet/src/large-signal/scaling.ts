import { expression, type Expression, substituter } from 'pinchoff/numerics';
import { byName, INDUCTANCE_NAMES } from '../small-signal/elements.js';
import {
  type Fet,
  type FetEquations,
  FINGER_WIDTH,
  FINGERS,
  type MeasurementConditions,
  STATE_NAMES,
  VGS,
} from './equations.js';
import { between, declarer, signed } from './parameters.js';

const WITH_WIDTH = ['igs', 'igd', 'qgs', 'qgd', 'qds', 'Crf', 'Cth'] as const;
const AGAINST_WIDTH = ['Rd', 'Rs', 'Ri', 'Rc'] as const;

type Size = Pick<MeasurementConditions, 'fingers' | 'fingerWidth'>;

/**
 * The transistor at any finger count and width, from that at the reference size. By the ideal
 * rules, unless a `swing` of gate voltage is given: then it has parameters for how a layout
 * departs from them, which only a fit to several sizes can tell.
 */
export function scalable(fet: Fet, reference: Size, swing?: number): Fet {
  const parameters = [...fet.parameters];
  const declare = declarer(parameters, 'scaling');
  const has = (name: string): boolean => fet.parameters.some((each) => each.name === name);
  /** A departure that matters only if the transistor has the named parameter. */
  const departure = (name: string, of: string, ideal: number, reach: number): Expression =>
    swing !== undefined && has(of)
      ? declare({ [name]: between(ideal, '', ideal - reach, ideal + reach) })[name]
      : expression(ideal);
  const count = FINGERS.div(reference.fingers);
  const length = FINGER_WIDTH.div(reference.fingerWidth);
  const width = count.mul(length);
  const shift = swing === undefined ? 0 : declare({ wVt: signed(0, 'V', swing / 50) }).wVt;
  const narrowed = substituter({ [STATE_NAMES[0]]: VGS.sub(width.ln().mul(shift)) });
  const drive = width.pow(departure('wIds', 'Rs', 1, 0.5));
  const old = fet.equations;
  const equations: FetEquations = {
    ...old,
    ...byName(WITH_WIDTH, (name) => old[name].mul(width)),
    ...byName(AGAINST_WIDTH, (name) => old[name].div(width)),
    ...byName(INDUCTANCE_NAMES, (name) =>
      old[name].mul(width.pow(departure(`w${name}`, name, 0, 1))),
    ),
    ids: narrowed(old.ids).mul(drive),
    idsRf: narrowed(old.idsRf).mul(drive),
    Rg: old.Rg.mul(length.pow(departure('wRg', 'Lg', 1, 2))).mul(
      count.pow(departure('nRg', 'Lg', -1, 1)),
    ),
    Rth: old.Rth.mul(width.pow(departure('wRth', 'Rth', -1, 1))),
  };
  return { equations, parameters };
}
