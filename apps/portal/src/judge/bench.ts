import { useQuery } from '@tanstack/react-query';
import { isLinear } from 'pinchoff/circuit';
import type { Schemas } from 'pinchoff/client';
import { describeBias, type Network } from 'pinchoff/rf';
import { useMemo } from 'react';
import { measurementQuery } from '../api/records.js';
import { networkOf } from '../look/network-charts.js';
import { indexIn, useAddress } from '../ui/address.js';
import type { Evidence } from './evidence.js';
import { fileOf, type Station, stationsOf, sweepAt, usualStation } from './stations.js';

export interface Stations {
  stations: Station[];
  names: string[];
  index: number;
  /** Absent for a diode. */
  station?: Station;
  onPick: (index: number) => void;
}

/** A model's biases, and the one that the address names. */
export function useStations({ model, device }: Evidence): Stations {
  const [query, change] = useAddress();
  const { stations, names, usual } = useMemo(() => {
    const all = stationsOf(model, device?.biases);
    const nameOf = ({ bias, fitted, variant }: Station): string =>
      (variant?.title ?? describeBias(bias)) +
      (fitted?.role && fitted.role !== 'hot' ? `, ${fitted.role}` : '');
    return { stations: all, names: all.map(nameOf), usual: usualStation(model, all) };
  }, [model, device]);
  const index = indexIn(stations, query.get('bias'), usual);
  return {
    stations,
    names,
    index,
    station: stations.at(index),
    onPick: (next) => change({ bias: String(next) }),
  };
}

interface Measured {
  network?: Network;
  file?: string;
  labels?: Schemas['Labels'];
  error: Error | null;
  loading: boolean;
}

export function useMeasured({ files }: Evidence, station?: Station): Measured {
  const file = fileOf(station, files);
  const { data, error, isLoading } = useQuery({
    ...measurementQuery(file?.id ?? ''),
    enabled: file !== undefined,
  });
  const network = useMemo(() => {
    const sweep = data && station && sweepAt(station, data);
    return sweep && networkOf(sweep);
  }, [data, station]);
  return { network, file: file?.name, labels: file?.labels, error, loading: isLoading };
}

/** The files of DC curves that a nonlinear model's own device has. */
export function currentFiles({ model, files }: Evidence): Schemas['DataFile'][] {
  if (isLinear(model.circuit)) return [];
  const role = model.circuit.pins.length === 2 ? 'diode-iv' : 'iv';
  return files.filter(
    ({ roles, labels }) => roles.includes(role) && (labels?.device ?? 'dut') === model.device,
  );
}
