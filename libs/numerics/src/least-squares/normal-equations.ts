import { type Address, Workspace } from '../simd/workspace.js';

/** Room for the columns of a Jacobian, a batch of rows at a time, and for their products. */
interface Room {
  space: Workspace;
  size: number;
  columns: Address;
  views: Float64Array[];
  gram: Address;
  products: Float64Array;
}

let room: Room | undefined;

/**
 * Adds J^T J (its lower triangle) and J^T r, as `Block.linearise` must, from the first `length`
 * entries of the Jacobian's columns. There are as many columns as the gradient has entries.
 */
export function addNormalEquations(
  hessian: Float64Array,
  gradient: Float64Array,
  columns: readonly Float64Array[],
  residuals: Float64Array,
  length: number,
): void {
  const size = gradient.length;
  // The residuals are one more column, and the kernel takes columns in threes.
  const padded = 3 * Math.ceil((size + 1) / 3);
  if (!room || room.size < padded) room = roomFor(padded);
  const { space, views, products } = room;
  products.fill(0, 0, padded * padded);
  for (let first = 0; first < length; first += space.batch) {
    const rows = Math.min(space.batch, length - first);
    for (let k = 0; k <= size; k++) {
      views[k].set((k < size ? columns[k] : residuals).subarray(first, first + rows));
      if (rows % 2) views[k][rows] = 0;
    }
    space.kernels.addGram(room.gram, room.columns, padded, rows + (rows % 2));
  }
  for (let row = 0; row < size; row++) {
    gradient[row] += products[size * padded + row];
    for (let other = 0; other <= row; other++)
      hessian[row * size + other] += products[row * padded + other];
  }
}

function roomFor(size: number): Room {
  const space = new Workspace();
  const columns = space.allocateColumns(size);
  const gram = space.allocate(size * size);
  const views = Array.from({ length: size }, (_, k) => space.view(columns + k * space.column));
  return { space, size, columns, views, gram, products: space.view(gram, size * size) };
}
