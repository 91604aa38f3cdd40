import type { Model, Parameter } from 'pinchoff/circuit';
import { count } from 'pinchoff/core';
import { optionsFromText } from 'pinchoff/methods';
import { type ReactNode, useEffect, useEffectEvent, useState } from 'react';
import { useRun } from '../extract/run.js';
import { useMay } from '../shell/identity.js';
import { useAddress } from '../ui/address.js';
import { ActionButton, Field } from '../ui/form.js';
import { quantity } from '../ui/words.js';
import type { Evidence } from './evidence.js';
import { changeCount, type Tuning, UNTUNED, valuesAt, withValue } from './simulation.js';
import type { Station } from './stations.js';

const MOST_UNFILTERED = 40;
/** Browsers limit how often an address may change. */
const ADDRESS_DELAY_MS = 250;

/** Each `set` of the address is `name=value`, or `variant.name=value`. */
function tuningFrom({ circuit, variants }: Model, settings: string[]): Tuning {
  return settings.reduce((tuning, setting) => {
    const [, where, name, text] = /^(?:(\w+)\.)?(\w+)=(.+)$/.exec(setting) ?? [];
    const variant = variants.find((one) => one.name === where);
    const known = circuit.parameters.some((one) => one.name === name) && (variant || !where);
    return known && Number.isFinite(Number(text))
      ? withValue(tuning, { bias: {}, repeat: 0, variant }, name, Number(text))
      : tuning;
  }, UNTUNED);
}

function settingsOf({ parameters, variants }: Tuning): string[] {
  const listed = (prefix: string, values: Record<string, number> = {}): string[] =>
    Object.entries(values).map(([name, value]) => `${prefix}${name}=${value}`);
  return [
    ...listed('', parameters),
    ...Object.entries(variants).flatMap(([name, values]) => listed(`${name}.`, values)),
  ];
}

export function useTuning(model: Model): [Tuning, (tuning: Tuning) => void] {
  const [query, change] = useAddress();
  const [tuning, setTuning] = useState(() => tuningFrom(model, query.getAll('set')));
  const publish = useEffectEvent(() => {
    const set = settingsOf(tuning);
    if (set.join() !== query.getAll('set').join()) change({ set });
  });
  useEffect(() => {
    const timer = setTimeout(() => publish(), ADDRESS_DELAY_MS);
    return () => clearTimeout(timer);
  }, [tuning]);
  return [tuning, setTuning];
}

interface TunerProps {
  evidence: Evidence;
  station?: Station;
  tuning: Tuning;
  setTuning: (tuning: Tuning) => void;
}

export function Tuner({
  evidence: { model, record, datasetIds },
  station,
  tuning,
  setTuning,
}: TunerProps): ReactNode {
  const [search, setSearch] = useState('');
  const run = useRun();
  const maySave = useMay('data:write');
  const [stored, values] = [valuesAt(model, station), valuesAt(model, station, tuning)];
  const { parameters } = model.circuit;
  const shown = parameters
    .filter(({ name }) => name.toLowerCase().includes(search.toLowerCase()))
    .slice(0, 2 * MOST_UNFILTERED);
  const isOwn = ({ name }: Parameter): boolean => name in (model.variants.at(0)?.values ?? {});
  const groups = [
    ['At this bias', shown.filter(isOwn)],
    ['At every bias', shown.filter((one) => !isOwn(one))],
  ] as const;
  const changes = changeCount(tuning);
  const save = (): Promise<void> =>
    run('tune', { modelIds: [record.id], datasetIds }, { ...tuning, name: record.name });
  return (
    <section className="card stack tuner">
      <div className="row spread">
        <h2>Tune</h2>
        <small role="status">{changes > 0 && count(changes, 'change')}</small>
      </div>
      {parameters.length > MOST_UNFILTERED && (
        <Field
          label="Find a parameter"
          type="search"
          value={search}
          onChange={({ target }) => setSearch(target.value)}
        />
      )}
      <div className="sliders">
        {groups.map(
          ([title, members]) =>
            members.length > 0 && (
              <div key={title} role="group" aria-label={title}>
                <small>{title}</small>
                {members.map(({ name, unit }) => (
                  <Slider
                    key={name}
                    {...{ name, unit }}
                    stored={stored[name]}
                    value={values[name]}
                    onChange={(value) =>
                      setTuning(
                        withValue(
                          tuning,
                          station,
                          name,
                          value === stored[name] ? undefined : value,
                        ),
                      )
                    }
                  />
                ))}
              </div>
            ),
        )}
      </div>
      <div className="row">
        {maySave && (
          <ActionButton className="primary" disabled={changes === 0} action={save}>
            Save as a new model
          </ActionButton>
        )}
        <button disabled={changes === 0} onClick={() => setTuning(UNTUNED)}>
          Reset
        </button>
      </div>
    </section>
  );
}

/** How far a slider reaches from a value of zero. */
const REACH: Partial<Record<string, number>> = { F: 20e-15, H: 20e-12, s: 1e-12, S: 1e-3, A: 1e-3 };

/** '25 fF' and '25f' both give 2.5e-14 where the unit is F; anything else, NaN. */
function numberIn(text: string, unit: string): number {
  const bare = text
    .replaceAll('Ω', 'ohm')
    .replace(/[µμ]/, 'u')
    .replace('²', '^2')
    .replace('³', '^3')
    .replaceAll(' ', '');
  const symbol = unit.replace(/^1\//, '/').replaceAll(' ', '');
  const number = symbol && bare.endsWith(symbol) ? bare.slice(0, -symbol.length) : bare;
  const { value } = optionsFromText({ properties: { value: { type: 'number' } } }, [
    `value=${number}`,
  ]);
  return typeof value === 'number' ? value : NaN;
}

interface SliderProps extends Parameter {
  stored: number;
  onChange: (value: number) => void;
}

function Slider({ name, unit, stored, value, onChange }: SliderProps): ReactNode {
  const [typed, setTyped] = useState<string>();
  const step = (Math.abs(stored) || (REACH[unit] ?? 1)) / 200;
  const invalid = typed !== undefined && !Number.isFinite(numberIn(typed, unit));
  const commit = (): void => {
    if (typed === undefined || invalid) return;
    onChange(numberIn(typed, unit));
    setTyped(undefined);
  };
  return (
    <div className={value === stored ? 'slider' : 'slider moved'}>
      <span title={name}>{name}</span>
      <input
        type="range"
        aria-label={`Tune ${name}`}
        aria-valuetext={quantity(value, unit)}
        min={-100}
        max={100}
        value={Math.round((value - stored) / step)}
        onChange={({ target: { valueAsNumber: steps } }) => {
          setTyped(undefined);
          onChange(steps === 0 ? stored : Number((stored + steps * step).toPrecision(6)));
        }}
      />
      <input
        aria-label={`Value of ${name}`}
        aria-invalid={invalid}
        value={typed ?? quantity(value, unit)}
        onChange={({ target }) => setTyped(target.value)}
        onBlur={commit}
        onKeyDown={({ key }) => key === 'Enter' && commit()}
      />
    </div>
  );
}
