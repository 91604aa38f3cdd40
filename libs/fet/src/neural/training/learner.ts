import { type Address, sum, Workspace } from 'pinchoff/numerics';
import { Batch } from '../network/batch.js';
import { architectureOf, type NeuralNetwork, type Points } from '../network/network.js';
import { type Member, Sites } from './sites.js';

/** Networks that are trained together. The unknowns are their weights in turn, then any scalars. */
export class Learner {
  readonly space = new Workspace();
  readonly size: number;
  readonly firstScalar: number;
  private readonly members = new Map<string, Member>();
  private readonly address: Address;
  private loaded: Float64Array;

  /** The scalars start at zero. */
  constructor(
    private readonly networks: readonly NeuralNetwork[],
    scalars: number = 0,
  ) {
    this.firstScalar = sum(networks.map(({ weights }) => weights.length));
    this.size = this.firstScalar + scalars;
    this.address = this.space.allocate(this.size);
    this.loaded = new Float64Array(this.size);
    let offset = 0;
    for (const network of networks) {
      const address = this.address + Float64Array.BYTES_PER_ELEMENT * offset;
      const batch = new Batch(this.space, architectureOf(network, network.hidden), address);
      const width = network.weights.length;
      this.members.set(network.name, { blueprint: network, batch, offset, width });
      this.loaded.set(network.weights, offset);
      offset += width;
    }
    this.load(this.loaded);
  }

  get weights(): Float64Array {
    return this.loaded;
  }

  /** Results are kept for as long as the same array is loaded, so it must never be changed. */
  load(weights: Float64Array): void {
    this.loaded = weights;
    this.space.view(this.address, this.size).set(weights);
  }

  has(name: string): boolean {
    return this.members.has(name);
  }

  sites(name: string, points: Points, withSlopes: boolean): Sites {
    return new Sites(this, this.member(name), points, withSlopes);
  }

  /** The networks, with the present weights. */
  trained(): NeuralNetwork[] {
    return this.networks.map((network) => {
      const { offset, width } = this.member(network.name);
      return { ...network, weights: Array.from(this.loaded.subarray(offset, offset + width)) };
    });
  }

  private member(name: string): Member {
    const member = this.members.get(name);
    if (!member) throw new Error(`no network is called ${name}`);
    return member;
  }
}
