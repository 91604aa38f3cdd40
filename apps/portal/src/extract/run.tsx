import { reply, type Schemas } from 'pinchoff/client';
import type { ReactNode } from 'react';
import { useNavigate } from 'react-router';
import { api } from '../api/requests.js';
import { Field, Form, Select } from '../ui/form.js';
import { fieldsOf, optionsOf, textOf, valueAt } from './option-fields.js';

export type Inputs = Pick<Schemas['Job'], 'datasetIds' | 'modelIds'>;

/** Submits a job, and goes to its page. */
export function useRun(): (
  method: string,
  inputs: Inputs,
  options?: Record<string, unknown>,
) => Promise<void> {
  const navigate = useNavigate();
  return async (method, { datasetIds, modelIds }, options) => {
    const { id } = await reply(
      api.POST('/v1/jobs', { body: { method, datasetIds, modelIds, options } }),
    );
    await navigate(`/jobs/${id}`);
  };
}

interface OptionsFormProps {
  method: Schemas['Method'];
  inputs: Inputs;
  /** The options of an earlier run. */
  earlier?: unknown;
}

export function OptionsForm({
  method: { name, options: schema },
  inputs,
  earlier,
}: OptionsFormProps): ReactNode {
  const run = useRun();
  return (
    <Form
      submit={`Run ${name} with these options`}
      action={async (field) => run(name, inputs, optionsOf(schema, field))}
    >
      <p className="muted">
        An empty field takes its default. Numbers are in SI units and may end in a prefix, as 25f or
        2.4G do.
      </p>
      <div className="fields">
        {fieldsOf(schema).map(({ path, description, usual, choices, pairs }) => {
          const shared = {
            name: path,
            label: path,
            hint: description,
            defaultValue: textOf(valueAt(earlier, path), pairs),
          };
          return choices ? (
            <Select
              key={path}
              {...shared}
              options={[['', usual ? `Default (${usual})` : 'Default'], ...choices]}
            />
          ) : (
            <Field
              key={path}
              {...shared}
              placeholder={usual === '[]' ? '' : usual}
              autoComplete="off"
              spellCheck={false}
            />
          );
        })}
      </div>
    </Form>
  );
}
