import {
  AMBIENT,
  capacitor,
  charge,
  current,
  delayedCopy,
  GROUND,
  inductor,
  type Model,
  noise,
  noiselessResistor,
  resistor,
  selfHeating,
  sharedNoise,
  voltage,
} from 'pinchoff/circuit';
import {
  type Expression,
  ifLess,
  limitedExp,
  lnCosh,
  Random,
  softplus,
  sumOf,
  variable,
} from 'pinchoff/numerics';

type Channel = (vgs: Expression, vds: Expression) => Expression;

/** Uses every operation that an expression can hold. */
const compactChannel: Channel = (vgs, vds) => {
  const half = (gate: Expression) => {
    const drive = softplus(gate.sub(variable('Vto')).mul(12))
      .div(12)
      .add(1e-9);
    return drive.pow(1.7).div(drive.square().add(1).sqrt());
  };
  const knee = vds.mul(variable('alpha').sqrt().square()).tanh();
  const slope = ifLess(vds, 0, vds.neg(), vds).mul(0.05).atan().add(1);
  const open = half(vgs)
    .mul(knee.add(1))
    .sub(half(vgs.sub(vds)).mul(knee.neg().add(1)));
  return open.mul(knee.square().add(0.1)).mul(slope).mul(variable('beta').div(2));
};

/** A FET with one of everything: delay, self-heating, diodes, and white, flicker and gate noise. */
export function exampleFet(channel: Channel = compactChannel): Model {
  const [vgs, vgd, vds] = [voltage('gi', 'ri'), voltage('gi', 'di'), voltage('di', 'si')];
  const cooling = AMBIENT.add(voltage('rise')).sub(300).mul(-2e-3).exp();
  const ids = channel(voltage('late'), vds).mul(cooling);
  const diode = (v: Expression) => limitedExp(v.div(0.034), 26).sub(1).mul(2e-13);
  const junction = (v: Expression, c0: number, c1: number) =>
    v.mul(c0).add(lnCosh(v.add(0.7).mul(2.5)).mul(c1 / 2.5));
  const drainNoise = ids.square().add(1e-12).sqrt().mul(1.5).sqrt();
  return {
    device: 'example',
    family: 'large-signal',
    title: 'one of everything',
    variants: [],
    validity: [
      { quantity: 'frequency', unit: 'Hz', low: 1e8, high: 30e9 },
      { quantity: 'vgs', unit: 'V', low: -1.5, high: 0.5 },
      { quantity: 'vds', unit: 'V', low: 0, high: 5 },
    ],
    circuit: {
      pins: ['d', 'g', 's'],
      parameters: [
        { name: 'beta', value: 0.07, unit: 'A' },
        { name: 'Vto', value: -0.9, unit: 'V' },
        { name: 'alpha', value: 2.2, unit: '1/V' },
        { name: 'Rs', value: 1.9, unit: 'ohm' },
        { name: 'Ld', value: 31e-12, unit: 'H' },
        { name: 'tau', value: 0.8e-12, unit: 's' },
        { name: 'Rth', value: 180, unit: 'K/W' },
        { name: 'Cth', value: 1e-12, unit: 'J/K' },
      ],
      elements: [
        capacitor('Cpg', ['g', 's'], 21e-15),
        capacitor('Cpd', ['d', 's'], 17e-15),
        inductor('Lg', ['g', 'g1'], 43e-12),
        inductor('Ld', ['d', 'd1'], variable('Ld')),
        inductor('Ls', ['s', 's1'], 6e-12),
        resistor('Rg', ['g1', 'gi'], 2.7),
        resistor('Rd', ['d1', 'di'], 3.4),
        resistor('Rs', ['s1', 'si'], variable('Rs')),
        noiselessResistor('Ri', ['ri', 'si'], 4.1),
        capacitor('Cds', ['di', 'si'], 28e-15),
        ...delayedCopy('late', GROUND, ['gi', 'ri'], variable('tau')),
        current('Ids', ['di', 'si'], ids),
        current('Igs', ['gi', 'ri'], diode(vgs)),
        current('Igd', ['gi', 'di'], diode(vgd)),
        charge('Qgs', ['gi', 'ri'], junction(vgs, 110e-15, 55e-15)),
        charge('Qgd', ['gi', 'di'], junction(vgd, 45e-15, 27e-15)),
        ...selfHeating('rise', ids.mul(vds), variable('Rth'), variable('Cth')),
        ...sharedNoise('channel'),
        current('Nd', ['di', 'si'], drainNoise.mul(voltage('channel'))),
        charge('Ng', ['gi', 'si'], voltage('channel').mul(3e-13)),
        noise('Nshot', ['gi', 'si'], 3.2e-19 * 2e-6),
        noise('Nflicker', ['di', 'si'], ids.square().mul(2e-11), 1.1),
      ],
    },
  };
}

/** A channel in the shape of a trained network: a smooth part, and 40 neurons that share inputs. */
export function networkChannel(seed: number): Channel {
  const random = new Random(seed);
  return (vgs, vds) => {
    const [x, y] = [vgs.add(0.5).div(2).tanh().mul(2), vds.div(6).tanh().mul(2)];
    const neurons = Array.from({ length: 40 }, () =>
      sumOf([x.mul(3 * random.normal()), y.mul(2 * random.normal()), random.normal()])
        .tanh()
        .mul(0.02 * random.normal()),
    );
    return softplus(sumOf([...neurons, x.add(0.4)]).mul(8))
      .mul(vds.mul(2).tanh())
      .mul(0.006);
  };
}

/** A channel in the shape of a table: a tensor product of 16 by 12 cubic B-splines. */
export const tableChannel: Channel = (vgs, vds) => {
  const basis = (v: Expression, low: number, step: number, count: number) => {
    const x = v
      .sub(low)
      .div(step)
      .max(1)
      .min(count - 2);
    return Array.from({ length: count }, (_, k) => {
      const distance = x.sub(k).max(x.sub(k).neg());
      const cube = (reach: number) => {
        const rest = distance.neg().add(reach).max(0);
        return rest.square().mul(rest);
      };
      return cube(2).sub(cube(1).mul(4)).div(6);
    });
  };
  const columns = basis(vds, -3, 1, 12);
  const rows = basis(vgs, -2.5, 0.25, 16).map((weight, i) => {
    const height = 0.03 * (1 + Math.tanh(2 * (-2.5 + 0.25 * i + 0.3)));
    return weight.mul(sumOf(columns.map((b, j) => b.mul(height * Math.tanh(j - 3)))));
  });
  return sumOf(rows);
};
