import {
  findNetwork,
  type JointData,
  type JointOutcome,
  learn,
  type Lesson,
  type NeuralFet,
  type NeuralNetwork,
  onAllData,
  trainTogether,
  withMoreNeurons,
  withNothingHeldOut,
} from 'pinchoff/fet';
import { clamp } from 'pinchoff/numerics';
import type { MethodContext } from '../../task.js';
import type { NeuralOptions } from '../options.js';
import type { Job } from '../pipeline.js';
import { Resumable } from '../resumable.js';
import { limitsOf, SEARCH_SHARE } from '../search.js';
import type { FetPlan } from './kind.js';

export interface FinishedNetworks {
  /** Trained together on DC and S, without the held-out biases. */
  judged: JointOutcome;
  /** Then with the harmonics, and the held-out biases unless the user said otherwise. */
  shipped: JointOutcome;
  refitted: boolean;
}

const STAGES = 4;
/** With many sweeps a joint step is costly, and the networks come to it nearly right. */
const [STEPS_BY_SWEEPS, FEWEST_STEPS, MOST_STEPS] = [4000, 12, 60];
const GROWING_STEPS = 240;
const HARMONIC_STEPS = { withOthers: 12, alone: 25 };

/** From the networks that were each trained alone to the model that ships. */
export function finish(
  { start, lessons: [channelLesson], joint, drives }: FetPlan,
  chosen: NeuralNetwork[][],
  { options, share }: Job,
  context: MethodContext,
): FinishedNetworks {
  const { refit, weights, seed } = options;
  const inTurn = new Resumable(context, STAGES);
  const limits = {
    leastGain: 0.02,
    polishing: true,
    ...limitsOf(options, (share * (1 - SEARCH_SHARE)) / STAGES),
  };
  const together = (fet: NeuralFet, data: JointData, label: string, steps: number): JointOutcome =>
    inTurn.next((host) => trainTogether(fet, data, { label, steps, ...limits }, host));
  const usual = Math.round(clamp(STEPS_BY_SWEEPS / joint.rf.length, FEWEST_STEPS, MOST_STEPS));

  const blind = { ...joint, drives: [] };
  const judged = together(
    { ...start, networks: [...chosen.flat(), ...start.networks] },
    blind,
    'all together',
    usual,
  );

  let { fet } = judged;
  const [channel] = chosen[0];
  if (wantsMoreNeurons(fet, channel, channelLesson, options)) {
    const schedule = {
      ...limits,
      label: 'Ids with more neurons',
      steps: GROWING_STEPS,
      leastGain: 0.004,
    };
    const lesson = refit ? onAllData(channelLesson) : channelLesson;
    const wider = withMoreNeurons(channel, channel.hidden[0] / 2, seed);
    const [grown] = inTurn.next((host) => learn(lesson, [wider], schedule, host)).networks;
    fet = {
      ...fet,
      networks: fet.networks.map((each) => (each.name === grown.name ? grown : each)),
    };
  }

  const data = refit ? withNothingHeldOut(blind) : blind;
  const settled =
    refit || fet !== judged.fet ? together(fet, data, 'all together again', usual) : judged;
  if (drives.length === 0 || weights.harmonics === 0)
    return { judged, shipped: settled, refitted: refit };
  const steps = HARMONIC_STEPS[weights.dc + weights.s > 0 ? 'withOthers' : 'alone'];
  return {
    judged,
    shipped: together(settled.fet, { ...data, drives }, 'with the harmonics', steps),
    refitted: refit,
  };
}

/**
 * Where the largest size was clearly the best on held-out biases, the data hold detail that it still
 * misses, and distortion lies in such detail. With dispersion the slopes do not show it.
 */
function wantsMoreNeurons(
  fet: NeuralFet,
  { hidden }: NeuralNetwork,
  { sizes, goal }: Lesson,
  options: NeuralOptions,
): boolean {
  const largest = options.layers === 1 && !options.sizes && hidden[0] === sizes.at(-1);
  return largest && goal === undefined && fet.rf !== undefined && !findNetwork(fet, 'gmRf');
}
