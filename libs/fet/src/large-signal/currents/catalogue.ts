import { angelov } from './angelov.js';
import { curticeAdvanced } from './curtice-advanced.js';
import { curticeCubic } from './curtice-cubic.js';
import { curticeQuadratic } from './curtice-quadratic.js';
import { gaoDc } from './gao-dc.js';
import { gaoRf } from './gao-rf.js';
import { materkaAdvanced } from './materka-advanced.js';
import { materka } from './materka.js';
import type { CurrentModel } from './model.js';
import { statz } from './statz.js';
import { tajima } from './tajima.js';
import { tom } from './tom.js';
import { tom3 } from './tom3.js';

/** The first is the one on which the rest of the circuit is chosen. */
export const CURRENT_MODELS: readonly CurrentModel[] = [
  angelov(),
  statz,
  tom,
  tom3,
  curticeQuadratic,
  curticeAdvanced,
  curticeCubic,
  tajima,
  materka,
  materkaAdvanced,
  gaoDc,
  gaoRf,
];
