export interface Line {
  intercept: number;
  slope: number;
}

/** The least-squares line. Where x does not vary, it is the level one through the mean. */
export function fitLine(
  x: ArrayLike<number>,
  y: ArrayLike<number>,
  weights?: ArrayLike<number>,
): Line {
  const average = (value: (index: number) => number): number => {
    let [total, weight] = [0, 0];
    for (let index = 0; index < x.length; index++) {
      total += (weights?.[index] ?? 1) * value(index);
      weight += weights?.[index] ?? 1;
    }
    return total / weight;
  };
  const meanX = average((index) => x[index]);
  const meanY = average((index) => y[index]);
  const variance = average((index) => (x[index] - meanX) ** 2);
  const covariance = average((index) => (x[index] - meanX) * (y[index] - meanY));
  const slope = variance > (1e-12 * meanX) ** 2 ? covariance / variance : 0;
  return { intercept: meanY - slope * meanX, slope };
}
