import { useQuery } from '@tanstack/react-query';
import { percent } from 'pinchoff/core';
import { describeError } from 'pinchoff/methods';
import { describeBias, sError } from 'pinchoff/rf';
import type { ReactNode } from 'react';
import { Link } from 'react-router';
import { fixed } from '../api/records.js';
import { cache } from '../api/requests.js';
import { BiasPicker, Views } from '../look/controls.js';
import type { Trace } from '../look/network-charts.js';
import { useAddress } from '../ui/address.js';
import { ChecksBadge, Notices } from '../ui/badges.js';
import { Page, Section } from '../ui/page.js';
import { Empty, Failure, Loaded } from '../ui/states.js';
import { type Column, Table } from '../ui/table.js';
import { quantity, shortId } from '../ui/words.js';
import { useMeasured, useStations } from './bench.js';
import { type Evidence, evidenceQuery } from './evidence.js';
import { responseAt, valuesAt } from './simulation.js';
import { stationAt } from './stations.js';

export function Compare(): ReactNode {
  const ids = useAddress()[0].getAll('model');
  const all = useQuery(
    fixed(['compared', ids], () => Promise.all(ids.map((id) => cache.query(evidenceQuery(id))))),
  );
  return (
    <Page title="Models side by side" trail={[['Models', '/models']]}>
      <Loaded query={all}>
        {(found) =>
          found.length > 0 ? (
            <SideBySide all={found} />
          ) : (
            <Empty title="No models are chosen">
              <Link to="/models">Tick some in the list of models</Link>
            </Empty>
          )
        }
      </Loaded>
    </Page>
  );
}

function SideBySide({ all }: { all: Evidence[] }): ReactNode {
  const [first] = all;
  const { station: wanted, ...picking } = useStations(first);
  const { network: measured, labels, error } = useMeasured(first, wanted);
  const sides = all.map(({ record, model }, k) => {
    const station = k === 0 ? wanted : wanted && stationAt(model, wanted.bias, picking.index);
    const values = valuesAt(model, station);
    const { value: network } = responseAt(model, station, { measured, labels });
    return { record, model, values, network, name: `${record.name} ${shortId(record.id)}` };
  });
  type Side = (typeof sides)[number];
  type Row = [string, (side: Side) => ReactNode];

  const traces: Trace[] = [
    ...(measured
      ? [
          {
            name: `Measured, of ${first.record.device}`,
            style: 'points' as const,
            network: measured,
          },
        ]
      : []),
    ...sides.flatMap(({ name, network }) =>
      network ? [{ name, style: 'line' as const, network }] : [],
    ),
  ];
  const errorNames = new Set(sides.flatMap(({ record }) => Object.keys(record.errors)).sort());
  const units = new Map(
    sides.flatMap(({ model }) =>
      model.circuit.parameters.map(({ name, unit }) => [name, unit] as const),
    ),
  );
  const scores: Row[] = [
    ['Family', ({ record }) => record.family],
    ['Checks', ({ record }) => <ChecksBadge checks={record.checks} />],
    ...Array.from(errorNames, (name): Row => [
      `Error of its fit: ${describeError(name, 0).replace(/ 0.*/, '')}`,
      ({ record: { errors } }) =>
        name in errors
          ? name.endsWith('Db')
            ? quantity(errors[name], 'dB', 3)
            : percent(errors[name])
          : '–',
    ]),
    [
      'S error against the measurement below',
      ({ network }) => (network && measured ? percent(sError(network, measured)) : '–'),
    ],
  ];
  const parameters = Array.from(units, ([name, unit]): Row => [
    name,
    ({ values }) => quantity(values[name], unit),
  ]);
  const columns = (heading: string): Column<Row>[] => [
    { name: heading, cell: ([name]) => name },
    ...sides.map((side): Column<Row> => ({
      name: side.name,
      kind: 'number',
      head: <Link to={`/models/${side.record.id}`}>{side.name}</Link>,
      cell: ([, cellOf]) => cellOf(side),
    })),
  ];
  const absent = wanted
    ? sides
        .filter(({ network }) => !network)
        .map(
          ({ name }) =>
            `${name} gives no response at ${describeBias(wanted.bias)}, and its default parameters are listed`,
        )
    : [];
  return (
    <>
      <Table label="Scores" rows={scores} columns={columns('Model')} />
      {wanted && (
        <div className="filters">
          <BiasPicker {...picking} />
        </div>
      )}
      {error && <Failure error={error} />}
      <Notices tone="warn" title="Not drawn" items={absent} />
      <Views traces={traces} />
      <Section title="Parameters">
        <Table label="Parameters" rows={parameters} columns={columns('Parameter')} />
      </Section>
    </>
  );
}
