import { percent } from 'pinchoff/core';

/** 'dut: converged; s 0.12%, nfmin 0.02 dB'. */
export function describeFit({
  name,
  status,
  errors,
}: {
  name: string;
  status: string;
  errors: Record<string, number>;
}): string {
  return `${name}: ${status}; ${describeAmounts(errors) || 'no errors to report'}`;
}

export function describeAmounts(amounts: Partial<Record<string, number>>): string {
  return Object.entries(amounts)
    .map(([name, value = 0]) =>
      name.endsWith('Db')
        ? `${name.slice(0, -2)} ${Number(value.toPrecision(3))} dB`
        : `${name} ${percent(value)}`,
    )
    .join(', ');
}
