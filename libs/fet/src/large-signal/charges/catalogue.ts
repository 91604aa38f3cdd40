import { angelovCharge } from './angelov.js';
import { gaoCharge } from './gao.js';
import type { ChargeModel } from './model.js';
import { statzCharge } from './statz.js';
import { tom3Charge } from './tom3.js';

export const CHARGE_MODELS: readonly ChargeModel[] = [
  angelovCharge,
  statzCharge,
  tom3Charge,
  gaoCharge,
];
