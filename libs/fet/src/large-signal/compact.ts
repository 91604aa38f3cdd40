import { AMBIENT } from 'pinchoff/circuit';
import { equationsOf, surroundings } from './assemble.js';
import type { ChargeModel } from './charges/model.js';
import type { CurrentModel } from './currents/model.js';
import { type Dispersion, dispersive } from './dispersion.js';
import { type Branches, type Fet, VDS, VGS } from './equations.js';
import { gateCurrents, type GateModel } from './gate.js';
import { declarer, type FetParameter, nonNegative } from './parameters.js';
import { hasSeveralTemperatures, type PreparedFet } from './prepare.js';
import { heated, type ThermalModel } from './thermal.js';

/** The choices that make a compact model. */
export interface Recipe {
  current: CurrentModel;
  /** Absent if there are no S-parameters. */
  charge?: ChargeModel;
  gate: GateModel;
  dispersion: Dispersion;
  thermal: ThermalModel;
}

/** The transistor that a recipe makes, at the starting values that the data suggest. */
export function compactFet(prepared: PreparedFet, recipe: Recipe): Fet {
  const { features, chargeFeatures } = prepared;
  const parameters: FetParameter[] = [];
  const nominal = recipe.current.build(features, declarer(parameters, 'current'));
  const ids = nominal(VGS, VDS);
  const hot = heated(nominal, recipe.thermal, prepared, declarer(parameters, 'thermal'));
  const declare = declarer(parameters, 'charge');
  const inputs = { vgs: VGS, vgd: VGS.sub(VDS), vds: VDS, ids };
  const charges = chargeFeatures &&
    recipe.charge && {
      ...recipe.charge.build({ ...features, ...chargeFeatures }, declare, inputs),
      qds: declare({ Cds: nonNegative(chargeFeatures.cds, 'F', chargeFeatures.cgsOn / 5) }).Cds.mul(
        VDS,
      ),
    };
  const equations = equationsOf({
    ids: hot.current(VGS, VDS),
    ...hot.network,
    ...(charges ?? recipe.current.charges?.(declare)),
    ...gateOf(prepared, recipe, ids, parameters),
    ...dispersive(recipe.dispersion, hot.current, prepared, declarer(parameters, 'dispersion')),
    ...surroundings(prepared, parameters),
  });
  return { equations, parameters };
}

/** Declares the gate's parameters, and gives its two currents. */
export function gateOf(
  prepared: PreparedFet,
  { gate, thermal }: Pick<Recipe, 'gate'> & Partial<Recipe>,
  ids: Branches['ids'],
  into: FetParameter[],
): Pick<Branches, 'igs' | 'igd'> {
  const warms = thermal?.ambient && hasSeveralTemperatures(prepared);
  return gateCurrents(
    gate,
    { ...prepared.features, ...prepared.gate.features },
    declarer(into, 'gate'),
    {
      ...{ vgs: VGS, vgd: VGS.sub(VDS), ids },
      warming: warms ? AMBIENT.div(prepared.nominal.temperature) : undefined,
    },
  );
}
