import { InputError } from 'pinchoff/core';
import { Complex } from 'pinchoff/numerics';
import { variableValue } from '../frames/frame.js';
import type { Reading } from '../reading.js';
import type { Lines } from '../text/lines.js';
import { parseNumber } from '../text/numbers.js';

/** What a Touchstone file's comments hold: header values, variables, and HFSS's port impedances. */
export class Comments {
  readonly variables = new Map<string, number | string>();
  private readonly impedances: { numbers: number[]; line: number }[] = [];
  /** The line on which a list of impedances would go on. */
  private continuation = 0;

  constructor(private readonly reading: Reading) {}

  add(lines: Lines): void {
    const text = lines.text().slice(1).trim();
    const listed = /^port impedance(.*)/i.exec(text)?.[1];
    if (listed !== undefined || lines.number === this.continuation) {
      const numbers = (listed ?? text).trim().split(/\s+/).map(parseNumber);
      if (numbers.every((number) => number !== undefined)) {
        if (listed !== undefined) this.impedances.push({ numbers: [], line: lines.number });
        for (const number of numbers) this.impedances.at(-1)?.numbers.push(number);
        this.continuation = lines.number + 1;
        return;
      }
    }
    const variable = /^VAR ([^=]{1,80})=(.*)$/.exec(text);
    if (variable) {
      const name = variable[1].trim();
      this.variables.set(name, variableValue(name, variable[2].trim()));
    } else if (/[=:]/.test(text)) this.reading.attributes.addComment(text);
  }

  /** The impedance of each port at each frequency, if the file lists them. */
  portImpedances(ports: number, points: number): Complex[][] | undefined {
    const { impedances } = this;
    // A lone 'Port Impedance 50' is a remark.
    if (impedances.every(({ numbers }) => numbers.length < 2)) return undefined;
    if (impedances.length !== points) {
      throw new InputError(
        `expected port impedances at ${points} frequencies, but found ${impedances.length}`,
        { line: impedances[0].line },
      );
    }
    return impedances.map(({ numbers, line }) => {
      if (numbers.length !== 2 * ports && numbers.length !== 2 * ports ** 2) {
        throw new InputError(`expected the impedances of ${ports} ports`, { line });
      }
      // Terminal solutions list a matrix, whose diagonal holds the references.
      const step = numbers.length === 2 * ports ? 2 : 2 * (ports + 1);
      return Array.from(
        { length: ports },
        (_, port) => new Complex(numbers[port * step], numbers[port * step + 1]),
      );
    });
  }
}
