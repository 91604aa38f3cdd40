export interface EigenPair {
  value: number;
  /** Of unit length. */
  vector: number[];
}

const MOST_SWEEPS = 60;
const NEGLIGIBLE = 1e-15;

/** Of a small symmetric matrix, by Jacobi's rotations. The greatest value comes first. */
export function symmetricEigen(matrix: readonly (readonly number[])[]): EigenPair[] {
  const a = matrix.map((row) => [...row]);
  const vectors = a.map((row, i) => row.map((_, k) => Number(i === k)));
  const small = NEGLIGIBLE * Math.hypot(...a.map((row) => Math.hypot(...row)));
  for (let sweep = 0, turned = true; turned && sweep < MOST_SWEEPS; sweep++) {
    turned = false;
    for (let p = 0; p < a.length; p++) {
      for (let q = p + 1; q < a.length; q++) {
        if (Math.abs(a[p][q]) <= small) continue;
        turned = true;
        const angle = Math.atan((2 * a[p][q]) / (a[q][q] - a[p][p])) / 2;
        const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
        const turn = (x: number, y: number): number[] => [cos * x - sin * y, sin * x + cos * y];
        for (const row of a) [row[p], row[q]] = turn(row[p], row[q]);
        for (const rows of [a, vectors]) {
          rows.forEach((_, k) => ([rows[p][k], rows[q][k]] = turn(rows[p][k], rows[q][k])));
        }
      }
    }
  }
  return vectors.map((vector, k) => ({ value: a[k][k], vector })).sort((x, y) => y.value - x.value);
}
