import {
  compile,
  EnvelopeEquations,
  maxBy,
  mean,
  sparseDot,
  type SparseRow,
} from 'pinchoff/numerics';
import type { Network } from 'pinchoff/rf';
import { type BiasedSweep, thinnedNetwork } from '../data.js';
import { type Fet, STATE_NAMES } from '../equations.js';
import { type Linearised, linearised } from '../fit/response.js';
import { softened, SweepMisfit } from '../fit/sweep-term.js';
import { specialised } from '../fit/unknowns.js';
import type { IntrinsicBias } from '../intrinsic.js';
import type { FetParameter } from '../parameters.js';
import { FetResponse } from '../score.js';
import { combined, type Surface, type Voltages } from './surface.js';

/** The surface's layers: what the tables add to Qgs, to Qgd, and, as a share of Ids, to the RF current. */
export const LAYERS = { qgs: 0, qgd: 1, rf: 2 } as const;
/** The unknowns after the surface's: changes in these parameters. */
const SCALARS = ['Ri', 'tau', 'Rg', 'Lg', 'Ld', 'Ls', 'Rc'] as const;

const CAPACITANCES = ['cgsByGate', 'cgsByDrain', 'c11', 'c12', 'c21', 'c22'] as const;
const FREQUENCIES = 10;

type Local = keyof Linearised;

export interface RfSample {
  sweep: BiasedSweep;
  elements: IntrinsicBias;
  heldOut: boolean;
}

/** One sweep, whose linearised quantities are `base` plus `rows` times the unknowns. */
interface Site extends RfSample {
  voltages: Voltages;
  network: Network;
  base: Float64Array;
  rows: [place: number, row: SparseRow][];
}

/** The S error of a transistor to whose charges and RF current tables are added. */
export class RfProblem {
  readonly sites: Site[];
  readonly size: number;
  readonly scalars: FetParameter[];
  private readonly model: FetResponse;
  private readonly misfit: SweepMisfit;

  /** The charges' coefficients are in units of `coulombs`. */
  constructor(
    fet: Fet,
    readonly surface: Surface,
    readonly coulombs: number,
    samples: readonly RfSample[],
  ) {
    this.scalars = SCALARS.flatMap((name) => fet.parameters.filter((each) => each.name === name));
    this.size = surface.size + this.scalars.length;
    this.model = new FetResponse(fet, [...CAPACITANCES, 'gmRf', 'gdsRf', ...SCALARS]);
    this.misfit = new SweepMisfit(this.model.response);
    const { ids, gm, gds } = linearised(specialised(fet));
    const channel = compile([ids, gm, gds], STATE_NAMES.slice(0, 2));
    this.sites = samples.map((sample) => {
      const voltages = this.model.linearAt(sample.sweep);
      const slopes = new Float64Array(3);
      channel([voltages.vgs, voltages.vds], slopes);
      const rows = Object.entries(this.rowsAt(voltages, slopes));
      return {
        ...{ ...sample, voltages, base: this.model.response.inputs.slice() },
        network: thinnedNetwork(sample.sweep.sound ?? sample.sweep.network, FREQUENCIES),
        rows: rows.map(([name, row]) => [this.placeOf(name as Local), row]),
      };
    });
  }

  /** The mean over some sweeps of the RMS relative error in S. */
  error(sites: readonly Site[], x: Float64Array): number {
    return mean(
      sites.map((site) => {
        this.load(site, x);
        return Math.sqrt(this.misfit.measure(site.network, false));
      }),
    );
  }

  /** Gauss and Newton's equations round `x`; without it, round each sweep's own elements. */
  equations(sites: readonly Site[], x?: Float64Array): EnvelopeEquations {
    const equations = new EnvelopeEquations(this.size);
    const { inputs } = this.model.response;
    const { hessian, gradient } = this.misfit;
    const mixed = new Float64Array(this.size);
    for (const site of sites) {
      this.load(site, x);
      const weight = softened(this.misfit.measure(site.network, true)).slope;
      const { columns } = combined(...site.rows.map(([, row]): [SparseRow, number] => [row, 0]));
      for (const [a, first] of site.rows) {
        let pull = -gradient[a];
        mixed.fill(0);
        for (const [b, second] of site.rows) {
          const curvature = hessian[a * gradient.length + b];
          for (let k = 0; k < second.columns.length; k++)
            mixed[second.columns[k]] += curvature * second.values[k];
          pull += curvature * (inputs[b] - site.base[b]);
        }
        equations.addProduct(
          first,
          { columns, values: columns.map((column) => mixed[column]) },
          weight,
        );
        equations.addPull(first, weight * pull);
      }
    }
    return equations;
  }

  /** The small-signal elements that were measured nearest to a point, in steps of the table. */
  nearest({ vgs, vds }: Voltages): IntrinsicBias {
    const { gate, drain } = this.surface;
    const distance = ({ voltages }: Site): number =>
      Math.hypot((voltages.vgs - vgs) / (gate.high - gate.low), (voltages.vds - vds) / drain.high);
    return maxBy(this.sites, (site) => -distance(site)).elements;
  }

  private rowsAt(
    voltages: Voltages,
    [ids, gm, gds]: Float64Array,
  ): Partial<Record<Local, SparseRow>> {
    const { surface, coulombs } = this;
    const [qgs, qgd] = [LAYERS.qgs, LAYERS.qgd].map((layer) => surface.rows(voltages, layer));
    const rf = surface.layers > LAYERS.rf && surface.rows(voltages, LAYERS.rf);
    const scalars = this.scalars.map(
      ({ name }, k) => [name, { columns: [surface.size + k], values: [1] }] as const,
    );
    return {
      cgsByGate: combined([qgs.byGate, coulombs]),
      cgsByDrain: combined([qgs.byDrain, coulombs]),
      c11: combined([qgd.byGate, coulombs]),
      c12: combined([qgd.byDrain, coulombs]),
      c21: combined([qgd.byGate, -coulombs]),
      c22: combined([qgd.byDrain, -coulombs]),
      ...(rf && {
        gmRf: combined([rf.value, gm], [rf.byGate, ids]),
        gdsRf: combined([rf.value, gds], [rf.byDrain, ids]),
      }),
      ...Object.fromEntries(scalars),
    };
  }

  private placeOf(name: Local): number {
    return this.model.response.names.indexOf(name);
  }

  private load({ base, rows, elements }: Site, x?: Float64Array): void {
    const { inputs } = this.model.response;
    inputs.set(base);
    if (x) for (const [place, row] of rows) inputs[place] += sparseDot(row, x);
    else {
      const { Cgs, Cgd, Cds } = elements;
      const own = [Cgs, 0, Cgd, -Cgd, -Cgd, Cgd + Cds];
      CAPACITANCES.forEach((name, k) => (inputs[this.placeOf(name)] = own[k]));
    }
  }
}
