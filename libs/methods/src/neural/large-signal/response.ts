import { type Model, type OperatingPoint, operatingPoint, sParameters } from 'pinchoff/circuit';
import { type NeuralFet, neuralFetCircuit, type PinResponse, type PreparedFet } from 'pinchoff/fet';
import type { Network } from 'pinchoff/rf';
import { validityOf } from '../../large-signal/cards.js';

const NEURAL_FAMILY = 'neural';

export function neuralModel({ name, data, nominal }: PreparedFet, fet: NeuralFet): Model {
  const sizes = fet.networks.map((network) => `${network.name} ${network.hidden.join('+')}`);
  return {
    ...{ device: name, family: NEURAL_FAMILY, temperature: nominal.temperature, variants: [] },
    title: `neural large-signal model (neurons: ${sizes.join(', ')})`,
    circuit: neuralFetCircuit(fet),
    validity: validityOf(data).filter(({ quantity }) => quantity !== 'temperature'),
  };
}

const SOLVES_BETWEEN_TICKS = 100;

/** What a model's circuit does at its pins. The scores, the files and the plots ask for much the same. */
export function responseOf({ circuit }: Model, tick: () => void): PinResponse {
  const points = new Map<string, ReturnType<PinResponse['currents']>>();
  const networks = new Map<string, Network>();
  let last: OperatingPoint | undefined;
  return {
    currents: ({ vgs, vds }) =>
      remembered(points, `${vgs} ${vds}`, () => {
        if (points.size % SOLVES_BETWEEN_TICKS === 0) tick();
        last = operatingPoint(circuit, { bias: { vgs, vds } }, last);
        return { id: last.currents.d, ig: last.currents.g, rise: 0 };
      }),
    network: ({ vgs, vds }, frequency) =>
      remembered(networks, `${vgs} ${vds} ${frequency.join()}`, () => {
        tick();
        return sParameters(circuit, frequency, { bias: { vgs, vds } });
      }),
  };
}

function remembered<Value>(known: Map<string, Value>, key: string, work: () => Value): Value {
  const value = known.get(key) ?? work();
  known.set(key, value);
  return value;
}
