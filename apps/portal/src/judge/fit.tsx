import { useQuery } from '@tanstack/react-query';
import { percent } from 'pinchoff/core';
import { type Network, sError } from 'pinchoff/rf';
import { type ReactNode, useDeferredValue, useMemo } from 'react';
import { measurementQuery } from '../api/records.js';
import { biasMap } from '../look/bias-map.js';
import { BiasMapFigure, BiasPicker, Views } from '../look/controls.js';
import type { Trace } from '../look/network-charts.js';
import { tableCharts } from '../look/table-charts.js';
import type { Chart } from '../plots/chart.js';
import { useAddress } from '../ui/address.js';
import { Select } from '../ui/form.js';
import { Facts } from '../ui/page.js';
import { Empty, Failure, Loading } from '../ui/states.js';
import { currentFiles, useMeasured, useStations } from './bench.js';
import type { Evidence } from './evidence.js';
import {
  changeCount,
  conditionsFor,
  currentsLike,
  responseAt,
  type Tuning,
  valuesAt,
} from './simulation.js';
import { Tuner, useTuning } from './tuner.js';

/** Measured against modelled, simulated here in the browser so that it follows the sliders. */
export function Fit({ evidence }: { evidence: Evidence }): ReactNode {
  const { model } = evidence;
  const { stations, station, ...picking } = useStations(evidence);
  const [tuning, setTuning] = useTuning(model);
  const drawn = useDeferredValue(tuning);
  const { network: measured, file, labels, error, loading } = useMeasured(evidence, station);
  const stored = useMemo(
    () => responseAt(model, station, { measured, labels }),
    [model, station, measured, labels],
  );
  const tuned = useMemo(
    () =>
      changeCount(drawn) > 0 ? responseAt(model, station, { measured, labels, tuning: drawn }) : {},
    [model, station, measured, labels, drawn],
  );
  const currents = useCurrents(evidence, drawn);
  const map = useMemo(
    () =>
      biasMap(
        'S error over bias, as stored',
        { label: 'S error', unit: '%' },
        stations.map(({ bias }) => bias),
        (k) => 100 * (stations[k].fitted?.errors?.s ?? NaN),
      ),
    [stations],
  );

  const candidates: [string, Trace['style'], Network | undefined][] = [
    ['Measured', 'points', measured],
    ['Model', tuned.value ? 'dashed' : 'line', stored.value],
    ['Tuned', 'line', tuned.value],
  ];
  const traces = candidates.flatMap(([name, style, network]) =>
    network ? [{ name, style, network }] : [],
  );
  const errorOf = (network?: Network): string | undefined =>
    measured && network && percent(sError(network, measured));
  // It differs where the fit left bad points out.
  const fitted = station?.fitted?.errors?.s;
  const recorded = fitted === undefined ? undefined : percent(fitted);
  const failure = error ?? currents.error ?? stored.error ?? tuned.error;
  return (
    <div className="workbench">
      <div className="stack">
        <div className="card stack">
          {station && <BiasPicker {...picking} />}
          {currents.picker}
          <Facts
            facts={[
              ['S error here', errorOf(stored.value)],
              ['In the fit', recorded !== errorOf(stored.value) && recorded],
              ['When tuned', errorOf(tuned.value)],
              ['Measured in', file ?? (station && 'no file: the model alone is drawn')],
            ]}
          />
        </div>
        {model.circuit.parameters.length > 0 && (
          <Tuner {...{ evidence, station, tuning, setTuning }} />
        )}
      </div>
      <div className="stack">
        {failure && <Failure error={failure} />}
        {(loading || currents.loading) && <Loading />}
        {!loading && (
          <Views
            traces={traces}
            others={currents.views}
            beside={map && <BiasMapFigure map={map} {...picking} />}
          />
        )}
        {!station && !currents.picker && (
          <Empty title="There is no measurement to draw this model against" />
        )}
      </div>
    </div>
  );
}

interface Currents {
  picker?: ReactNode;
  views?: Record<string, () => Chart[]>;
  error: Error | null;
  loading?: boolean;
}

function useCurrents(evidence: Evidence, tuning: Tuning): Currents {
  const { model } = evidence;
  const [query, change] = useAddress();
  const files = currentFiles(evidence);
  const file = files.find(({ id }) => id === query.get('curves')) ?? files.at(0);
  const { data, error } = useQuery({
    ...measurementQuery(file?.id ?? ''),
    enabled: file !== undefined,
  });
  if (!file) return { error };
  const tables = data?.tables.filter(({ role }) => role === 'iv' || role === 'diode-iv') ?? [];
  const conditions = conditionsFor(model, valuesAt(model, undefined, tuning), file.labels);
  const charts = (): Chart[] =>
    tables.slice(0, 1).flatMap((table) =>
      tableCharts([
        { name: '', style: 'points', table },
        { name: '', style: 'line', table: currentsLike(model, conditions, table) },
      ]),
    );
  const picker = (
    <Select
      label="I-V curves"
      options={files.map(({ id, name }) => [id, name])}
      value={file.id}
      onChange={({ target }) => change({ curves: target.value, view: 'I-V' })}
    />
  );
  return { error, loading: !data && !error, picker, views: { 'I-V': charts } };
}
