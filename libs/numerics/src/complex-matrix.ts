import { Complex, type ComplexLike } from './complex.js';

export class SingularMatrixError extends Error {
  override readonly name: string = 'SingularMatrixError';
}

/** A pivot this small beside its row is rounding error, not information. */
const SINGULAR_PIVOT = 1e-14;

/** An immutable square matrix, for formulas on networks of a few ports. */
export class ComplexMatrix {
  private constructor(
    readonly size: number,
    /** Row by row. */
    readonly entries: readonly Complex[],
  ) {}

  static build(size: number, entry: (row: number, column: number) => ComplexLike): ComplexMatrix {
    const entries: Complex[] = [];
    for (let row = 0; row < size; row++) {
      for (let column = 0; column < size; column++) entries.push(Complex.from(entry(row, column)));
    }
    return new ComplexMatrix(size, entries);
  }

  static of(rows: readonly (readonly ComplexLike[])[]): ComplexMatrix {
    return ComplexMatrix.build(rows.length, (row, column) => rows[row][column]);
  }

  static diagonal(values: readonly ComplexLike[]): ComplexMatrix {
    return ComplexMatrix.build(values.length, (row, column) => (row === column ? values[row] : 0));
  }

  static identity(size: number): ComplexMatrix {
    return ComplexMatrix.build(size, (row, column) => (row === column ? 1 : 0));
  }

  at(row: number, column: number): Complex {
    return this.entries[row * this.size + column];
  }

  add(other: ComplexMatrix): ComplexMatrix {
    return new ComplexMatrix(
      this.size,
      this.entries.map((z, index) => z.add(other.entries[index])),
    );
  }

  sub(other: ComplexMatrix): ComplexMatrix {
    return new ComplexMatrix(
      this.size,
      this.entries.map((z, index) => z.sub(other.entries[index])),
    );
  }

  scale(factor: ComplexLike): ComplexMatrix {
    return new ComplexMatrix(
      this.size,
      this.entries.map((z) => z.mul(factor)),
    );
  }

  mul(other: ComplexMatrix): ComplexMatrix {
    return ComplexMatrix.build(this.size, (row, column) => {
      let sum = Complex.ZERO;
      for (let k = 0; k < this.size; k++) sum = sum.add(this.at(row, k).mul(other.at(k, column)));
      return sum;
    });
  }

  conjugateTranspose(): ComplexMatrix {
    return ComplexMatrix.build(this.size, (row, column) => this.at(column, row).conj());
  }

  inverse(): ComplexMatrix {
    return this.solve(ComplexMatrix.identity(this.size));
  }

  /** X such that `this` X = `right`, by Gauss-Jordan elimination with scaled row pivoting. */
  solve(right: ComplexMatrix): ComplexMatrix {
    const { size } = this;
    const rows = Array.from({ length: size }, (_, row) => {
      const left = this.row(row);
      const scale = 1 / Math.max(...left.map((z) => z.abs()));
      return [...left, ...right.row(row)].map((z) => z.mul(scale));
    });
    for (let k = 0; k < size; k++) {
      let best = k;
      for (let row = k + 1; row < size; row++) {
        if (rows[row][k].abs2() > rows[best][k].abs2()) best = row;
      }
      [rows[k], rows[best]] = [rows[best], rows[k]];
      if (!(rows[k][k].abs() > SINGULAR_PIVOT)) throw new SingularMatrixError('singular matrix');
      const reciprocal = rows[k][k].inverse();
      const pivotRow = (rows[k] = rows[k].map((z) => z.mul(reciprocal)));
      for (let row = 0; row < size; row++) {
        const factor = rows[row][k];
        if (row === k || factor.abs2() === 0) continue;
        rows[row] = rows[row].map((z, column) => z.sub(factor.mul(pivotRow[column])));
      }
    }
    return ComplexMatrix.build(size, (row, column) => rows[row][size + column]);
  }

  private row(index: number): Complex[] {
    return this.entries.slice(index * this.size, (index + 1) * this.size);
  }
}
