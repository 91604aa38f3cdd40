import { addTotal, both, COLUMN, dot, PAIR, plus, times } from './columns';

/**
 * Adds J^T J to the lower triangle of a square matrix. `size` is a multiple of three and `rows` is
 * even. The work goes in blocks of three by three, which just fit the sixteen vector registers.
 */
export function addGram(matrix: i32, columns: i32, size: i32, rows: i32): void {
  for (let i = 0; i < size; i += 3) {
    for (let j = 0; j <= i; j += 3) {
      const corner = matrix + 8 * (i * size + j);
      addBlock(corner, 8 * size, columns + i * COLUMN, columns + j * COLUMN, rows);
    }
  }
}

function addBlock(corner: i32, stride: i32, left: i32, right: i32, rows: i32): void {
  let s00 = both(0);
  let s01 = s00;
  let s02 = s00;
  let s10 = s00;
  let s11 = s00;
  let s12 = s00;
  let s20 = s00;
  let s21 = s00;
  let s22 = s00;
  for (const end = left + 8 * rows; left < end; left += PAIR, right += PAIR) {
    const b0 = v128.load(right);
    const b1 = v128.load(right, COLUMN);
    const b2 = v128.load(right, 2 * COLUMN);
    let a = v128.load(left);
    s00 = plus(s00, times(a, b0));
    s01 = plus(s01, times(a, b1));
    s02 = plus(s02, times(a, b2));
    a = v128.load(left, COLUMN);
    s10 = plus(s10, times(a, b0));
    s11 = plus(s11, times(a, b1));
    s12 = plus(s12, times(a, b2));
    a = v128.load(left, 2 * COLUMN);
    s20 = plus(s20, times(a, b0));
    s21 = plus(s21, times(a, b1));
    s22 = plus(s22, times(a, b2));
  }
  addRow(corner, s00, s01, s02);
  addRow(corner + stride, s10, s11, s12);
  addRow(corner + 2 * stride, s20, s21, s22);
}

function addRow(target: i32, first: v128, second: v128, third: v128): void {
  addTotal(target, first);
  addTotal(target + 8, second);
  addTotal(target + 16, third);
}

/** Adds J^T r to a vector. */
export function addProjections(
  vector: i32,
  columns: i32,
  size: i32,
  residuals: i32,
  rows: i32,
): void {
  for (let i = 0; i < size; i++) {
    const target = vector + 8 * i;
    store<f64>(target, load<f64>(target) + dot(columns + i * COLUMN, residuals, rows));
  }
}
