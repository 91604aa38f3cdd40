import { describe, expect, test } from 'vitest';
import {
  angelov,
  CHARGE_MODELS,
  CURRENT_MODELS,
  type Fet,
  fetParameters,
  VDS,
  VGS,
} from 'pinchoff/fet';
import { differentiator, evaluator, type Expression } from 'pinchoff/numerics';
import {
  gridOf,
  KNOWN_CHARGES,
  KNOWN_CURRENTS,
  KNOWN_FEATURES,
  knownFet,
} from '../../../../test/support/known-fets.js';

type Values = Record<string, number>;
type Formula = (p: Values, vgs: number, vds: number) => number;

const { exp, log, sqrt, tanh, cosh } = Math;
const knee = (x: number) => (x < 3 ? 1 - (1 - x / 3) ** 3 : 1);
const opening = (p: Values, v: number) => 1 + tanh(p.P1 * v + p.P2 * v ** 2 + p.P3 * v ** 3);

/** As they are published: for Vds >= 0, and above threshold. */
const CURRENTS: Record<string, Formula> = {
  statz: (p, g, d) =>
    ((p.beta * (g - p.Vto) ** 2) / (1 + p.b * (g - p.Vto))) *
    (1 + p.lambda * d) *
    knee(p.alpha * d),
  tom: (p, g, d) => {
    const i0 = p.beta * (g - p.Vto + p.gamma * d) ** p.Q * knee(p.alpha * d);
    return i0 / (1 + p.delta * d * i0);
  },
  tom3: (p, g, d) => {
    const width = p.Q * p.Vst0 * (1 + p.Mst * d);
    const vg = width * log(1 + exp((g - p.Vto + p.gamma * d) / width));
    return (
      ((p.beta * vg ** p.Q * p.alpha * d) / (1 + (p.alpha * d) ** p.k) ** (1 / p.k)) *
      (1 + p.lambda * d)
    );
  },
  'curtice-quadratic': (p, g, d) =>
    p.beta * (g - p.Vto) ** 2 * (1 + p.lambda * d) * tanh(p.alpha * d),
  'curtice-advanced': (p, g, d) =>
    (p.beta / (1 + p.U * (g - p.Vto))) *
    (g - p.Vto - p.gamma * d) ** p.Q *
    (1 + p.lambda * d) *
    tanh(p.alpha * d),
  'curtice-cubic': (p, g, d) => {
    const v = g * (1 + p.beta * (p.Vds0 - d));
    return (p.A0 + p.A1 * v + p.A2 * v ** 2 + p.A3 * v ** 3) * tanh(p.gamma * d);
  },
  tajima: (p, g, d) => {
    const [y, x] = [1 + (g - p.Vbi) / (p.Vp0 + p.p * d + p.Vbi), d / p.Vdss];
    const transfer = (y - (1 - exp(-p.mT * y)) / p.mT) / (1 - (1 - exp(-p.mT)) / p.mT);
    return p.Idsp * transfer * (1 - exp(-x - p.a * x ** 2 - p.b * x ** 3));
  },
  materka: (p, g, d) => {
    const vp = p.Vto + p.gamma * d;
    return p.Idss * (1 - g / vp) ** 2 * tanh((p.alpha * d) / (g - vp));
  },
  'materka-advanced': (p, g, d) =>
    p.Idss *
    (1 - g / (p.Vto + p.gamma * d)) ** (p.Ee + p.Ke * g) *
    tanh((p.alpha * d) / (p.Idss * (1 - p.Kg * g))) *
    (1 + (p.S * d) / p.Idss),
  angelov: (p, g, d) => {
    const open = opening(p, g - p.Vpk - p.DVpk * (1 - tanh(p.alphaV * d)) + p.gamma * d);
    return p.Ipk * open * tanh((p.alpha + p.alphaS * open) * d) * (1 + p.lambda * d);
  },
  'gao-dc': (p, g, d) => {
    const alpha = p.alpha0 / (1 + g / p.alpha1) ** p.alpha2;
    const lambda = p.lambda0 / (1 + g / p.lambda1) ** p.lambda2;
    const beta = p.beta0 * exp(p.beta1 * (g - p.Vto)) + p.beta2 * tanh(p.beta3 * (g - p.Vto));
    return CURRENTS.statz({ ...p, alpha, lambda, beta }, g, d);
  },
  'gao-rf': (p, g, d) =>
    p.beta * (g - p.Vto + p.gamma * d) ** p.Q * tanh(p.alpha * d) * exp(p.lambda * d),
};

/** The whole charge on the gate. */
const CHARGES: Record<string, Formula> = {
  statz: (p, g, d) => {
    const r = sqrt(d ** 2 + 1 / p.alphaQ ** 2);
    const [v1, v2] = [(2 * g - d + r) / 2, (2 * g - d - r) / 2];
    const vn = (v1 + p.VtoQ + sqrt((v1 - p.VtoQ) ** 2 + p.deltaQ ** 2)) / 2;
    return 2 * p.Cgs0 * p.VbiQ * (1 - sqrt(1 - vn / p.VbiQ)) + p.Cgd0 * v2;
  },
  tom3: (p, g, d) => {
    const [ids, sum] = [CURRENTS.angelov(KNOWN_CURRENTS.angelov, g, d), 2 * g - d];
    const f = exp(-p.dc * ids * d);
    const low = p.Ql * exp(p.ag * sum) * cosh(p.ad * d) + p.Cl * sum;
    return (
      f * low + (1 - f) * (p.Qh * log(1 + ids / p.I0) + p.Cgsh * g + p.Cgdh * (g - d)) + p.C0 * sum
    );
  },
  angelov: (p, g, d) => {
    const bracket = (v: number, p0: number, p1: number, offset: number) =>
      v + log(cosh(p0 + p1 * v)) / p1 + (p0 + Math.LN2) / p1 + offset;
    const source =
      p.Cgsp * g + p.Cgs0 * bracket(g, p.P10, p.P11, p.Vqs) * (1 + tanh(p.P20 + p.P21 * d));
    return (
      source +
      p.Cgdp * (g - d) +
      p.Cgd0 * bracket(g - d, p.P40, p.P41, p.Vqd) * (1 + tanh(p.P30 - p.P31 * d))
    );
  },
  gao: (p, g, d) => {
    const moment = (c: number[], v: number, n: number) =>
      c.reduce((sum, ck, k) => sum + (ck * v ** (k + n)) / (k + n), 0);
    const [source, drain] = [
      [p.Cgs0, p.Cgs1, p.Cgs2],
      [p.Cgd0, p.Cgd1, p.Cgd2],
    ];
    const qgs = moment(source, g, 1) * (1 - p.lgs * (g - d)) + p.lgs * moment(source, g, 2);
    return qgs + moment(drain, g - d, 1) * (1 + p.lgd * g) - p.lgd * moment(drain, g - d, 2);
  },
};

const OPEN = gridOf([-0.45, -0.1, 0.4], [0.15, 0.8, 4]);
const EVERYWHERE = gridOf([-2.2, -1.13, -0.9, 0.3], [-1.3, -0.07, 0.04, 0.9, 4.4]);

const valueOf = (root: Expression, values: Values) => (vgs: number, vds: number) =>
  evaluator({ ...values, $vgs: vgs, $vds: vds })(root);
const of = (fet: Fet, root: Expression) => valueOf(root, fetParameters.valuesOf(fet.parameters));

function expectSlopes(fet: Fet, root: Expression, scale: number) {
  const [value, byGate, byDrain] = [
    root,
    differentiator('$vgs')(root),
    differentiator('$vds')(root),
  ].map((e) => of(fet, e));
  const h = 1e-6;
  for (const { vgs, vds } of EVERYWHERE) {
    expect(byGate(vgs, vds) / scale).toBeCloseTo(
      (value(vgs + h, vds) - value(vgs - h, vds)) / (2 * h * scale),
      6,
    );
    expect(byDrain(vgs, vds) / scale).toBeCloseTo(
      (value(vgs, vds + h) - value(vgs, vds - h)) / (2 * h * scale),
      6,
    );
  }
}

test('the catalogue has twelve currents and four charges', () => {
  expect(CURRENT_MODELS.map(({ name }) => name).sort()).toEqual(Object.keys(CURRENTS).sort());
  expect(CHARGE_MODELS.map(({ name }) => name).sort()).toEqual(Object.keys(CHARGES).sort());
});

describe.each(Object.keys(CURRENTS))('the %s current', (name) => {
  const fet = knownFet(name);
  const ids = of(fet, fet.equations.ids);

  test('is the published formula above threshold', () => {
    for (const { vgs, vds } of OPEN) {
      expect(ids(vgs, vds) / CURRENTS[name](KNOWN_CURRENTS[name], vgs, vds)).toBeCloseTo(1, 4);
    }
  });

  test('swaps source and drain, stays pinched off, and is finite far away', () => {
    for (const { vgs, vds } of OPEN) expect(ids(vgs - vds, -vds)).toBeCloseTo(-ids(vgs, vds), 12);
    expect(ids(0.2, 0)).toBe(0);
    for (const vgs of [-2.5, -5, -50]) expect(Math.abs(ids(vgs, 3))).toBeLessThan(1e-7);
    for (const { vgs, vds } of gridOf([-100, 0, 10], [-100, 100])) {
      expect(ids(vgs, vds) * vds).toSatisfy(
        (watts: number) => Number.isFinite(watts) && watts > -1e-12,
      );
    }
  });

  test('has derivatives that agree with finite differences', () =>
    expectSlopes(fet, fet.equations.ids, 0.1));
});

describe.each(Object.keys(CHARGES))('the %s charge', (name) => {
  const fet = knownFet('angelov', name);
  const { qgs, qgd } = fet.equations;

  test('is the published formula', () => {
    for (const { vgs, vds } of OPEN) {
      expect(1e13 * of(fet, qgs.add(qgd))(vgs, vds)).toBeCloseTo(
        1e13 * CHARGES[name](KNOWN_CHARGES[name], vgs, vds),
        8,
      );
    }
  });

  test('has derivatives that agree with finite differences', () => {
    for (const share of [qgs, qgd]) expectSlopes(fet, share, 1e-13);
  });
});

describe("Angelov's extensions", () => {
  const p = KNOWN_CURRENTS.angelov;
  const build = (...extensions: Parameters<typeof angelov>[0] & unknown[]) =>
    angelov(extensions).build(KNOWN_FEATURES, fetParameters.declarer([], 'current'))(VGS, VDS);

  test('can be left out, and lambda can be exponential', () => {
    const plain = p.Ipk * opening(p, 0.1 - p.Vpk) * tanh(2 * p.alpha);
    expect(valueOf(build(), p)(0.1, 2)).toBeCloseTo(plain * (1 + 2 * p.lambda), 12);
    expect(valueOf(build('exponential'), p)(0.1, 2)).toBeCloseTo(plain * exp(2 * p.lambda), 12);
  });

  test('the symmetric form has no kink in any derivative at Vds = 0', () => {
    const jump = (ids: Expression) => {
      const byDrain = differentiator('$vds');
      const second = valueOf(byDrain(byDrain(ids)), p);
      return Math.abs(second(-0.2, 1e-9) - second(-0.2, -1e-9));
    };
    expect(jump(build('symmetric', 'vpk', 'alpha'))).toBeLessThan(1e-8);
    expect(jump(build('vpk', 'alpha'))).toBeGreaterThan(1e-3);
    const half = (v: number, d: number) =>
      p.Ipk * opening(p, v - p.Vpk) * (1 + tanh(p.alpha * d)) * (1 + p.lambda * d);
    expect(valueOf(build('symmetric'), p)(0.1, 0.3)).toBeCloseTo(
      (half(0.1, 0.3) - half(-0.2, -0.3)) / 2,
      12,
    );
  });

  test('a polynomial that turns round does not open the channel again', () => {
    const turning = { ...p, P2: 0.4, P3: 0 };
    const ids = valueOf(build(), turning);
    expect(opening(turning, -8)).toBeGreaterThan(1.9);
    expect(ids(-8, 2)).toBeCloseTo(ids(-3, 2), 12);
    expect(ids(-8, 2)).toBeLessThan(0.02 * ids(0.5, 2));
  });
});
