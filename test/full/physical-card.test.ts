import { expect, test } from 'vitest';
import { writeSpice } from 'pinchoff/cards';
import { fetCircuit, offVoltage, predictedFet, TYPICAL_LAYERS, withValues } from 'pinchoff/fet';
import { systemNgspice } from '../support/system-ngspice.js';

const END_SECONDS = 1e-9;
/** Where a calibration to a wide, steep transistor takes the layers. */
const CALIBRATED = { barrierThickness: 6e-9, saturationVelocity: 2e6 };

test.each(Object.entries(TYPICAL_LAYERS))(
  'a physical %s card gets through a transient far into compression',
  async (device, typical) => {
    const layers = { ...typical, ...CALIBRATED };
    const fet = withValues(predictedFet(layers, 300.15), { kSat: 1.5, Cgsf: 3.5e-13, Cgdf: 7e-14 });
    const circuit = fetCircuit(fet, layers);
    const model = { device, family: 'physical', title: '', circuit, variants: [], validity: [] };
    const netlist = [
      writeSpice(model, { name: 'fet', origin: [] }),
      'X1 d g 0 fet',
      `Vg gb 0 ${offVoltage(layers) + 0.3}`,
      'Vd db 0 3',
      'Lg gb g 50n',
      'Ld db d 50n',
      'Vs s 0 sin(0 10 2g)',
      'Rs s s1 50',
      'C1 s1 g 100p',
      'C2 d o 100p',
      'Rl o 0 50',
      `.tran 5p ${END_SECONDS}`,
      '.end',
    ];
    const vectors = await systemNgspice(netlist.join('\n'));
    expect((vectors.get('time')?.at(-1)?.re ?? 0) / END_SECONDS).toBeCloseTo(1, 6);
  },
);
