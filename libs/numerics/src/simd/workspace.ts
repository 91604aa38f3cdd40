import { KERNEL_BYTES } from './generated/kernels.js';

/** A place in a workspace, in bytes. */
export type Address = number;

type Kernel<Arguments extends unknown[]> = (...parameters: Arguments) => void;
type Columns = Address;

/** What libs/numerics/kernels exports; each is described there. Row counts are even. */
export interface Kernels {
  combine: Kernel<
    [
      output: Columns,
      outputs: number,
      input: Columns,
      inputs: number,
      weights: Address,
      outputStep: number,
      inputStep: number,
      rows: number,
    ]
  >;
  activate: Kernel<
    [sums: Columns, slopes: Columns, bends: Columns, count: number, rows: number, integral: boolean]
  >;
  products: Kernel<[target: Columns, factors: Columns, count: number, rows: number]>;
  backpropagate: Kernel<
    [
      ofValues: Columns,
      ofTangents: Columns,
      slopes: Columns,
      bentTangents: Columns,
      count: number,
      rows: number,
    ]
  >;
  outerProducts: Kernel<
    [
      jacobian: Columns,
      ofValues: Columns,
      ofTangents: Columns,
      outputs: number,
      values: Columns,
      tangents: Columns,
      inputs: number,
      rows: number,
    ]
  >;
  addGram: Kernel<[matrix: Address, columns: Columns, size: number, rows: number]>;
  addProjections: Kernel<
    [vector: Address, columns: Columns, size: number, residuals: Address, rows: number]
  >;
  /** Returns 0 if the matrix is not positive definite. */
  cholesky: (matrix: Address, size: number) => number;
}

interface Exports extends Kernels {
  BATCH: { value: number };
  freeMemory(): Address;
  memory: { buffer: ArrayBuffer; grow(pages: number): number };
}

/** TypeScript declares WebAssembly only along with the whole of the DOM. */
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object) => { exports: Exports };
};

const PAGE_BYTES = 65_536;
const CACHE_LINE_BYTES = 64;

let compiled: object | undefined;

/** The SIMD kernels, with a memory of their own that is freed along with this object. */
export class Workspace {
  readonly kernels: Kernels;
  /** The rows in a column. */
  readonly batch: number;
  /** The bytes from one column to the next. */
  readonly column: number;
  private readonly memory: Exports['memory'];
  private doubles: Float64Array;
  private used = 0;

  constructor() {
    compiled ??= new WebAssembly.Module(Uint8Array.from(KERNEL_BYTES));
    const { exports } = new WebAssembly.Instance(compiled);
    this.kernels = exports;
    this.memory = exports.memory;
    this.batch = exports.BATCH.value;
    this.column = Float64Array.BYTES_PER_ELEMENT * this.batch;
    this.doubles = new Float64Array(this.memory.buffer);
    this.allocate(exports.freeMemory() / Float64Array.BYTES_PER_ELEMENT);
  }

  /** Room for some doubles, all zero. */
  allocate(count: number): Address {
    const address = this.used;
    const bytes = Float64Array.BYTES_PER_ELEMENT * count;
    this.used += CACHE_LINE_BYTES * Math.ceil(bytes / CACHE_LINE_BYTES);
    const lacking = this.used - this.doubles.byteLength;
    if (lacking > 0) {
      this.memory.grow(Math.ceil(lacking / PAGE_BYTES));
      this.doubles = new Float64Array(this.memory.buffer);
    }
    return address;
  }

  allocateColumns(count: number): Address {
    return this.allocate(count * this.batch);
  }

  /** One column, unless told otherwise. The view lasts only until the next allocation. */
  view(address: Address, count: number = this.batch): Float64Array {
    const first = address / Float64Array.BYTES_PER_ELEMENT;
    return this.doubles.subarray(first, first + count);
  }
}
