import { type DiodeCourse, diodeCourse } from 'pinchoff/fet';
import { groupByDevice } from '../../small-signal/devices.js';
import type { Kind } from '../pipeline.js';
import { refitEach, type Refitted } from '../refit.js';
import { diodeReport } from './report.js';

export const DIODE: Kind<DiodeCourse, Refitted> = {
  name: 'diode',
  needs: 'a table of voltage and current',
  devicesIn: (measurements) => groupByDevice(measurements, ['diode-iv', 'gate-iv']),
  plan: (device, { seed }, progress) => diodeCourse(device, seed, progress),
  finish: refitEach,
  report: diodeReport,
};
