import { type ReactNode, useMemo } from 'react';
import type { Chart } from '../plots/chart.js';
import { Figure, Figures } from '../plots/figure.js';
import { useAddress } from '../ui/address.js';
import { Field, Select } from '../ui/form.js';
import { Segmented } from '../ui/page.js';
import { quantity } from '../ui/words.js';
import type { BiasMap } from './bias-map.js';
import { nearestPoint, NETWORK_VIEWS, type Trace, viewsOf } from './network-charts.js';

interface PickerProps {
  index: number;
  onPick: (index: number) => void;
}

export function BiasPicker({
  names,
  index,
  onPick,
}: PickerProps & { names: readonly string[] }): ReactNode {
  const options = useMemo(() => names.map((name, k) => [String(k), name] as const), [names]);
  return (
    <>
      <Select
        label="Bias"
        options={options}
        value={index}
        onChange={({ target }) => onPick(Number(target.value))}
      />
      {names.length > 2 && (
        <input
          type="range"
          aria-label="Step through the biases"
          aria-valuetext={names[index]}
          max={names.length - 1}
          value={index}
          onChange={({ target }) => onPick(target.valueAsNumber)}
        />
      )}
    </>
  );
}

export function BiasMapFigure({ map, index, onPick }: PickerProps & { map: BiasMap }): ReactNode {
  return (
    <Figure
      chart={map.chart}
      picked={map.places.indexOf(index)}
      onPick={(point) => onPick(map.places[point])}
    />
  );
}

interface ViewsProps {
  traces: readonly Trace[];
  /** Further views by name, each worked out only while it is shown. */
  others?: Record<string, () => Chart[]>;
  /** A figure that goes with every view. */
  beside?: ReactNode;
}

/** The charts of some networks, in the view that the address names. */
export function Views({ traces, others = {}, beside }: ViewsProps): ReactNode {
  const [query, change] = useAddress();
  const own = viewsOf(traces);
  const names = [...own, ...Object.keys(others)];
  const name = names.find((one) => one === query.get('view')) ?? names.at(0);
  if (name === undefined) return null;

  const view = own.find((one) => one === name);
  const noisy = traces.find(({ network }) => network.noise)?.network.noise;
  const grid =
    view === 'Noise'
      ? noisy?.frequency
      : view === 'Gain and stability'
        ? traces[0].network.frequency
        : undefined;
  const point =
    grid &&
    (query.has('hertz') ? nearestPoint(grid, Number(query.get('hertz'))) : grid.length >> 1);
  const hertz = grid?.[point ?? 0] ?? 0;
  return (
    <div className="stack">
      <div className="row spread">
        <Segmented
          label="Kind of plot"
          options={names}
          value={name}
          onChange={(next) => change({ view: next })}
        />
        {grid && (
          <Field
            label={`Circles at ${quantity(hertz, 'Hz')}`}
            type="range"
            max={grid.length - 1}
            value={point}
            onChange={({ target }) => change({ hertz: String(grid[target.valueAsNumber]) })}
          />
        )}
      </div>
      <Figures charts={view ? NETWORK_VIEWS[view](traces, hertz) : others[name]()}>
        {beside}
      </Figures>
    </div>
  );
}
