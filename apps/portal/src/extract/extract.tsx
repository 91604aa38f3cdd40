import { useQuery } from '@tanstack/react-query';
import type { Schemas } from 'pinchoff/client';
import type { ReactNode } from 'react';
import { methodsQuery } from '../api/records.js';
import { useAddress } from '../ui/address.js';
import { ActionButton } from '../ui/form.js';
import { Section } from '../ui/page.js';
import { Empty, Loaded } from '../ui/states.js';
import { type Inputs, OptionsForm, useRun } from './run.js';
import { sortMethods } from './suggestions.js';

export default function Extract({ dataset }: { dataset: Schemas['Dataset'] }): ReactNode {
  const inputs = { datasetIds: [dataset.id], modelIds: [] };
  return (
    <Loaded query={useQuery(methodsQuery)}>
      {(methods) => {
        const { suggested, others } = sortMethods(methods, dataset.summary.roles);
        return (
          <>
            <Section title="Suggested for these measurements">
              {suggested.length === 0 && (
                <Empty title="No method fits these roles">
                  Check what each file was taken to be.
                </Empty>
              )}
              {suggested.map((method, rank) => (
                <MethodCard key={method.name} {...{ method, inputs }} primary={rank === 0} />
              ))}
            </Section>
            {others.length > 0 && (
              <Section title="Other methods">
                {others.map((method) => (
                  <MethodCard key={method.name} {...{ method, inputs }} />
                ))}
              </Section>
            )}
          </>
        );
      }}
    </Loaded>
  );
}

function MethodCard({
  method,
  inputs,
  primary,
}: {
  method: Schemas['Method'];
  inputs: Inputs;
  primary?: boolean;
}): ReactNode {
  const { name, summary } = method;
  const [query, change] = useAddress();
  const run = useRun();
  const open = query.get('options') === name;
  return (
    <div className="card stack">
      <div className="row">
        <div className="grow">
          <h3>{name}</h3>
          <p className="muted">{summary}</p>
        </div>
        <div className="row">
          <button
            aria-label={`Options of ${name}`}
            aria-expanded={open}
            onClick={() => change({ options: open ? undefined : name })}
          >
            Options
          </button>
          {!open && (
            <ActionButton
              aria-label={`Run ${name}`}
              className={primary ? 'primary' : undefined}
              action={() => run(name, inputs)}
            >
              Run
            </ActionButton>
          )}
        </div>
      </div>
      {open && <OptionsForm {...{ method, inputs }} />}
    </div>
  );
}
