import { isLinear } from 'pinchoff/circuit';
import { type Estimate, percent } from 'pinchoff/core';
import type { ReactNode } from 'react';
import { BiasPicker } from '../look/controls.js';
import { Badge } from '../ui/badges.js';
import { Section } from '../ui/page.js';
import { Table } from '../ui/table.js';
import { capitalised, quantity } from '../ui/words.js';
import { useStations } from './bench.js';
import type { Evidence } from './evidence.js';
import { Schematic } from './schematic.js';
import { valuesAt } from './simulation.js';

type Row = Pick<Estimate, 'value' | 'unit'> & Partial<Estimate> & { name: string; ofBias: boolean };

export function Parameters({ evidence }: { evidence: Evidence }): ReactNode {
  const { model, device } = evidence;
  const { station, ...picking } = useStations(evidence);
  const values = valuesAt(model, station);
  const own = { ...station?.fitted?.parameters };
  const perBias = { ...model.variants.at(0)?.values, ...own };
  const cards = Object.fromEntries(
    model.circuit.parameters.map(({ name, unit }) => [name, { value: values[name], unit }]),
  );
  // An estimate for the default bias must not stand in for a value that this bias has of its own.
  const shared = Object.entries(device?.parameters ?? {}).filter(
    ([name]) => !(name in (station?.variant?.values ?? {})),
  );
  const rows = Object.entries({ ...cards, ...Object.fromEntries(shared), ...own }).map(
    ([name, estimate]): Row => ({ ...estimate, name, ofBias: name in perBias }),
  );
  const linear = isLinear(model.circuit);
  return (
    <>
      {linear && station && (
        <div className="filters">
          <BiasPicker {...picking} />
        </div>
      )}
      {station && (
        <Section title="Equivalent circuit">
          <Schematic parts={rows.filter(({ name }) => name in cards)} linear={linear} />
        </Section>
      )}
      <Section title="Parameters">
        <Table
          label="Parameters"
          rows={rows}
          columns={[
            { name: 'Name', value: ({ name }) => name },
            { name: 'Value', kind: 'number', cell: ({ value, unit }) => quantity(value, unit) },
            {
              name: 'Standard error',
              kind: 'number',
              cell: ({ stdError, unit }) => (stdError ? `± ${quantity(stdError, unit, 2)}` : '–'),
            },
            {
              name: 'Relative',
              kind: 'number',
              value: shareOf,
              cell: (row) => {
                const share = shareOf(row);
                return share === undefined ? '–' : share > 10 ? '> 1000%' : percent(share);
              },
            },
            { name: 'Applies to', value: ({ ofBias }) => (ofBias ? 'This bias' : 'Every bias') },
            {
              name: 'Flag',
              value: ({ determined }) => Number(determined === false),
              cell: ({ determined }) =>
                determined === false && <Badge tone="warn">Not determined</Badge>,
            },
            { name: 'Note', kind: 'prose', cell: ({ note = '' }) => capitalised(note) },
          ]}
        />
      </Section>
    </>
  );
}

function shareOf({ value, stdError }: Row): number | undefined {
  return stdError && value ? Math.abs(stdError / value) : undefined;
}
