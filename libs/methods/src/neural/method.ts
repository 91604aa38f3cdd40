import { DEVICE_SWEEP_ROLES, DUMMY_ROLES } from 'pinchoff/fet';
import { POWER_ROLES } from '../large-signal/power.js';
import { defineMethod } from '../method.js';
import { DIODE } from './diode/kind.js';
import { LARGE_SIGNAL } from './large-signal/kind.js';
import { NOISE } from './noise/kind.js';
import { neuralOptions } from './options.js';
import { pipelineOf } from './pipeline.js';
import { S_PARAMETERS } from './s-parameters.js';
import { attemptTask } from './search.js';

const PIPELINES = {
  'large-signal': pipelineOf(LARGE_SIGNAL),
  's-parameters': pipelineOf(S_PARAMETERS),
  noise: pipelineOf(NOISE),
  diode: pipelineOf(DIODE),
};

export const neural = defineMethod({
  name: 'neural',
  summary: "Trains neural models: of a FET's large signals, S-parameters or noise, or of a diode.",
  options: neuralOptions,
  roles: [
    'iv',
    'gate-iv',
    'diode-iv',
    'cv',
    ...DEVICE_SWEEP_ROLES,
    ...DUMMY_ROLES,
    ...POWER_ROLES,
    'other',
  ],
  suggestedFor: [['iv', 'diode-iv']],
  queue: 'training',
  tasks: [attemptTask, ...Object.values(PIPELINES).flatMap(({ tasks }) => tasks)],
  run: ({ measurements }, options, context) =>
    PIPELINES[options.model].run(measurements, options, context),
});
