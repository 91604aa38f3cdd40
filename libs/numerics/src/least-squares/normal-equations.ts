/**
 * Adds J^T J (its lower triangle) and J^T r, as `Block.linearise` must, from the first `length`
 * entries of the Jacobian's columns. There are as many columns as the gradient has entries.
 *
 * Most of a fit's time is spent here. It takes three columns against three, which needs a third
 * of the loads of one against one.
 */
export function addNormalEquations(
  hessian: Float64Array,
  gradient: Float64Array,
  columns: readonly Float64Array[],
  residuals: Float64Array,
  length: number,
): void {
  const size = gradient.length;
  // The residuals are one more column, and pad the last three.
  const column = (index: number): Float64Array => (index < size ? columns[index] : residuals);
  for (let i = 0; i <= size; i += 3) {
    for (let j = 0; j <= i && j < size; j += 3) {
      products(
        column(i),
        column(i + 1),
        column(i + 2),
        column(j),
        column(j + 1),
        column(j + 2),
        length,
      );
      for (let row = i; row < i + 3 && row <= size; row++) {
        for (let other = j; other < j + 3 && other <= row && other < size; other++) {
          const product = tile[3 * (row - i) + other - j];
          if (row === size) gradient[other] += product;
          else hessian[row * size + other] += product;
        }
      }
    }
  }
}

const tile = new Float64Array(9);

/** Leaves the dot products of a, b and c with x, y and z in `tile`. */
function products(
  a: Float64Array,
  b: Float64Array,
  c: Float64Array,
  x: Float64Array,
  y: Float64Array,
  z: Float64Array,
  length: number,
): void {
  let ax = 0;
  let ay = 0;
  let az = 0;
  let bx = 0;
  let by = 0;
  let bz = 0;
  let cx = 0;
  let cy = 0;
  let cz = 0;
  for (let k = 0; k < length; k++) {
    const ak = a[k];
    const bk = b[k];
    const ck = c[k];
    const xk = x[k];
    const yk = y[k];
    const zk = z[k];
    ax += ak * xk;
    ay += ak * yk;
    az += ak * zk;
    bx += bk * xk;
    by += bk * yk;
    bz += bk * zk;
    cx += ck * xk;
    cy += ck * yk;
    cz += ck * zk;
  }
  tile[0] = ax;
  tile[1] = ay;
  tile[2] = az;
  tile[3] = bx;
  tile[4] = by;
  tile[5] = bz;
  tile[6] = cx;
  tile[7] = cy;
  tile[8] = cz;
}
