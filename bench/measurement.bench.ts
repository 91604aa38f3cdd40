import { pointsWhere, selectPoints } from 'pinchoff/rf';
import { noiseAgreements } from '../test/full/measurement-circuits.js';
import { missOf, multiline, PUBLIC_SETS } from '../test/full/measurement-sets.js';
import { systemNgspice } from '../test/support/system-ngspice.js';
import type { Figure, Suite } from './harness.js';

/** Above this, the multiline reference takes the reflect's other root: its S11 and S22 jump in sign. */
const SOUND_REFERENCE_HERTZ = 138e9;

function difference(name: string, value: number, atMost?: number): Figure {
  return { name, value, unit: 'in S', atMost, detail: 'the worst Sij at each frequency' };
}

const suite: Suite = async () => {
  const solt = await PUBLIC_SETS['cal-solt']();
  const trl = await PUBLIC_SETS['cal-trl']();
  const [ours, theirs] = await multiline();
  const sound = pointsWhere(ours[0].frequency, (hertz) => hertz < SOUND_REFERENCE_HERTZ);
  const below = missOf([selectPoints(ours[0], sound)], [selectPoints(theirs[0], sound)]);
  const gan = await PUBLIC_SETS['gan-open-short']();
  const hbt = await PUBLIC_SETS['ihp-hbt']();
  const noise = Object.entries(await noiseAgreements(systemNgspice));
  return [
    difference('SOLT against scikit-rf, most', solt.most, 1e-4),
    difference('TRL against scikit-rf, median', trl.median, 0.002),
    difference('TRL against scikit-rf, most', trl.most, 0.01),
    difference('multiline TRL against scikit-rf, median', missOf(ours, theirs).median, 0.0002),
    difference('multiline TRL against scikit-rf, most below 138 GHz', below.most),
    difference("open-short of a GaN HEMT against its author's, most", gan.most, 1e-4),
    difference("open-short of an HBT at 37 biases against IHP's, median", hbt.median, 1e-4),
    difference("open-short of an HBT at 37 biases against IHP's, most", hbt.most),
    ...noise.map(([name, { noiseDb }]) => ({
      name: `noise figure against ngspice, ${name}`,
      value: noiseDb,
      unit: 'dB',
      atMost: 1e-4,
      detail: 'the worst of four sources and eight frequencies',
    })),
  ];
};

export default suite;
