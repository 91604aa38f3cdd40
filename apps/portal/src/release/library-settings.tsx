import type { Schemas } from 'pinchoff/client';
import type { ReactNode } from 'react';
import { api } from '../api/requests.js';
import { useMay } from '../shell/identity.js';
import { Field, Form, TextArea, Tick } from '../ui/form.js';
import { DRIFTS } from './difference.js';
import { LIBRARY, type LibraryName } from './names.js';

const ERRORS = {
  s: 'S',
  sWorst: 'S, worst',
  current: 'Current',
  currentWorst: 'Current, worst',
  nfminDb: 'NFmin',
};

/** Limits are ratios, and typed as percentages, unless they are in decibels. */
const scaleOf = (name: string): number => (name.endsWith('Db') ? 1 : 100);

function limitsIn(all: FormData, group: string): Record<string, number> {
  const given = [...all].flatMap(([key, text]) => {
    const [prefix, name] = key.split('.');
    return prefix === group && text !== '' ? [[name, Number(text) / scaleOf(name)] as const] : [];
  });
  return Object.fromEntries(given);
}

interface LimitsProps {
  legend: string;
  group: string;
  labels: Partial<Record<string, string>>;
  limits: Partial<Record<string, number>>;
}

function Limits({ legend, group, labels, limits }: LimitsProps): ReactNode {
  return (
    <fieldset>
      <legend>{legend}</legend>
      <div className="fields narrow">
        {Object.keys({ ...labels, ...limits }).map((name) => {
          const limit = limits[name];
          return (
            <Field
              key={name}
              label={`${labels[name] ?? name} (${scaleOf(name) === 1 ? 'dB' : '%'})`}
              name={`${group}.${name}`}
              type="number"
              min={0}
              step="any"
              placeholder="No limit"
              defaultValue={
                limit === undefined ? '' : Number((limit * scaleOf(name)).toPrecision(12))
              }
            />
          );
        })}
      </div>
    </fieldset>
  );
}

export function LibrarySettings({
  path,
  library,
}: {
  path: LibraryName;
  library: Schemas['Library'];
}): ReactNode {
  const { description, visibility, requireApproval, gates } = library;
  const isAdmin = useMay('admin');
  const save = (field: (name: string) => string, all: FormData): Promise<unknown> => {
    const rules = {
      visibility: all.has('public') ? ('public' as const) : ('private' as const),
      requireApproval: all.has('approval'),
      gates: {
        physics: all.has('physics'),
        maxErrors: limitsIn(all, 'error'),
        maxDrift: limitsIn(all, 'drift'),
      },
    };
    return api.PUT(LIBRARY, {
      params: { path },
      body: { description: field('description'), ...(isAdmin && rules) },
    });
  };
  return (
    <div className="card">
      <Form submit="Save" done="Saved" action={save}>
        <TextArea
          label="Description"
          name="description"
          maxLength={2000}
          defaultValue={description}
        />
        <fieldset className="stack" disabled={!isAdmin}>
          <legend>Rules{!isAdmin && ', which only an admin can change'}</legend>
          <Tick
            label="Public: anyone can pull it, without signing in"
            name="public"
            defaultChecked={visibility === 'public'}
          />
          <Tick
            label="A second person must approve each release"
            name="approval"
            defaultChecked={requireApproval}
          />
          <Tick
            label="The physics checks must pass"
            name="physics"
            defaultChecked={gates.physics}
          />
          <Limits
            legend="Largest fit errors"
            group="error"
            labels={ERRORS}
            limits={gates.maxErrors}
          />
          <Limits
            legend="Largest change from the release before"
            group="drift"
            labels={DRIFTS}
            limits={gates.maxDrift}
          />
        </fieldset>
      </Form>
    </div>
  );
}
