import { fitLine, median } from 'pinchoff/numerics';
import type { Network } from 'pinchoff/rf';
import { BASIC_INTRINSIC_NAMES, byName, type Intrinsic, type Shell } from '../elements.js';
import { angular, deembedShell } from '../networks.js';
import { MATRIX_LENGTH } from '../response/matrices.js';

type BasicName = (typeof BASIC_INTRINSIC_NAMES)[number];

export interface ClosedForm {
  /** Each element at each frequency. A good extraction is flat. */
  traces: Record<BasicName, Float64Array>;
  /** The medians of the traces, and the gate conductances. */
  values: Pick<Intrinsic, BasicName | 'Gfs' | 'Gfd'>;
}

/** Ri and tau act in proportion to frequency, so that the lower half of the band is mostly noise. */
const SEEN_AT_THE_TOP: readonly BasicName[] = ['Ri', 'tau'];

/** The intrinsic elements in closed form, from the Y-parameters inside the shell. */
export function closedFormIntrinsic(
  network: Network,
  shell: Partial<Shell>,
  withGateConductance: boolean = true,
): ClosedForm {
  const omega = angular(network.frequency);
  const y = deembedShell(network, shell);
  const { Gfs, Gfd } = withGateConductance ? gateConductances(y) : { Gfs: 0, Gfd: 0 };
  const traces = elementTraces(y, omega, Gfs);
  const values = byName(BASIC_INTRINSIC_NAMES, (name) => {
    const first = SEEN_AT_THE_TOP.includes(name) ? omega.length >> 1 : 0;
    return finiteOrZero(median(traces[name].subarray(first)));
  });
  return { traces, values: { ...values, Gfs, Gfd } };
}

function elementTraces(y: Float64Array, omega: Float64Array, Gfs: number): ClosedForm['traces'] {
  const traces = byName(BASIC_INTRINSIC_NAMES, () => new Float64Array(omega.length));
  // Near Vds = 0 gm may be negative, which must not be read as half a turn of delay.
  const sign = y[4] - y[2] < 0 ? -1 : 1;
  let phase = 0;
  for (let point = 0; point < omega.length; point++) {
    const [w, at] = [omega[point], MATRIX_LENGTH * point];
    const susceptance = y[at + 1] + y[at + 3];
    const d = (y[at] + y[at + 2] - Gfs) / susceptance;
    const Cgs = ((1 + d * d) * susceptance) / w;
    // c = (Y21 - Y12)(1 + j d)
    const transferRe = sign * (y[at + 4] - y[at + 2]);
    const transferIm = sign * (y[at + 5] - y[at + 3]);
    const cRe = transferRe - d * transferIm;
    const cIm = transferIm + d * transferRe;
    const angle = finiteOrZero(Math.atan2(cIm, cRe));
    phase = angle + 2 * Math.PI * Math.round((phase - angle) / (2 * Math.PI));
    traces.Cgs[point] = Cgs;
    traces.Ri[point] = d / (w * Cgs);
    traces.Cgd[point] = -y[at + 3] / w;
    traces.gm[point] = sign * Math.sqrt(cRe * cRe + cIm * cIm);
    traces.tau[point] = -phase / w;
    traces.gds[point] = y[at + 6] + y[at + 2];
    traces.Cds[point] = (y[at + 7] + y[at + 3]) / w;
  }
  return traces;
}

/** At low frequency a branch's conductance is Gf + R B^2, for a susceptance B: Gf is the intercept. */
function gateConductances(y: Float64Array): Pick<Intrinsic, 'Gfs' | 'Gfd'> {
  const points = y.length / MATRIX_LENGTH;
  const lowest = Math.min(points, Math.max(3, points >> 2));
  const intercept = (part: (at: number) => number): number => {
    const squares: number[] = [];
    const conductances: number[] = [];
    for (let at = 0; at < MATRIX_LENGTH * lowest; at += MATRIX_LENGTH) {
      squares.push(part(at + 1) ** 2);
      conductances.push(part(at));
    }
    return Math.max(0, finiteOrZero(fitLine(squares, conductances).intercept));
  };
  return { Gfs: intercept((at) => y[at] + y[at + 2]), Gfd: intercept((at) => -y[at + 2]) };
}

function finiteOrZero(value: number): number {
  return Number.isFinite(value) ? value : 0;
}
