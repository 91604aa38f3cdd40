import { type ComponentProps, type ReactNode, useId } from 'react';
import { useAction } from '../api/requests.js';
import { Failure } from './states.js';

export interface FormProps {
  submit: string;
  /** `field` gives the text of a field by its name. */
  action: (field: (name: string) => string, all: FormData) => Promise<unknown>;
  /** What to say once it has worked. */
  done?: string;
  danger?: boolean;
  disabled?: boolean;
  /** Buttons beside the one that submits. */
  beside?: ReactNode;
  children?: ReactNode;
}

/** The fields hold their own values and nothing resets them, so a failed request loses nothing. */
export function Form({
  submit,
  action,
  done,
  danger,
  disabled,
  beside,
  children,
}: FormProps): ReactNode {
  const request = useAction((all: FormData) =>
    action((name) => {
      const value = all.get(name);
      return typeof value === 'string' ? value : '';
    }, all),
  );
  return (
    <form
      className="stack"
      onSubmit={(event) => {
        event.preventDefault();
        event.stopPropagation();
        if (!request.isPending) request.mutate(new FormData(event.currentTarget));
      }}
    >
      {children}
      {request.error && <Failure error={request.error} />}
      <div className="row">
        <button
          className={danger ? 'danger' : 'primary'}
          disabled={disabled}
          aria-busy={request.isPending}
        >
          {submit}
        </button>
        {beside}
        {done && <span role="status">{request.isSuccess && done}</span>}
      </div>
    </form>
  );
}

interface Labelling {
  label: string;
  hint?: ReactNode;
}

interface LabelledProps extends Labelling {
  children: (ids: { id: string; 'aria-describedby'?: string }) => ReactNode;
}

function Labelled({ label, hint, children }: LabelledProps): ReactNode {
  const id = useId();
  return (
    <div className="field">
      <label htmlFor={id}>{label}</label>
      {children({ id, 'aria-describedby': hint ? `${id}hint` : undefined })}
      {hint && <small id={`${id}hint`}>{hint}</small>}
    </div>
  );
}

export function Field({ label, hint, ...input }: Labelling & ComponentProps<'input'>): ReactNode {
  return <Labelled {...{ label, hint }}>{(ids) => <input {...ids} {...input} />}</Labelled>;
}

export function TextArea({
  label,
  hint,
  ...area
}: Labelling & ComponentProps<'textarea'>): ReactNode {
  return (
    <Labelled {...{ label, hint }}>{(ids) => <textarea rows={3} {...ids} {...area} />}</Labelled>
  );
}

interface SelectProps extends Labelling, ComponentProps<'select'> {
  /** Each a value, or a value and what to call it. */
  options: readonly (string | readonly [string, string])[];
}

export function Select({ label, hint, options, ...select }: SelectProps): ReactNode {
  return (
    <Labelled {...{ label, hint }}>
      {(ids) => (
        <select {...ids} {...select}>
          {options.map((option) => {
            const [value, name] = typeof option === 'string' ? [option, option] : option;
            return (
              <option key={value} value={value}>
                {name}
              </option>
            );
          })}
        </select>
      )}
    </Labelled>
  );
}

export function Tick({ label, ...input }: { label: string } & ComponentProps<'input'>): ReactNode {
  return (
    <label className="tick">
      <input type="checkbox" {...input} /> {label}
    </label>
  );
}

interface TicksProps {
  legend: string;
  name: string;
  options: readonly string[];
  ticked: readonly string[];
}

export function Ticks({ legend, name, options, ticked }: TicksProps): ReactNode {
  return (
    <fieldset className="ticks">
      <legend>{legend}</legend>
      {options.map((option) => (
        <Tick
          key={option}
          label={option}
          name={name}
          value={option}
          defaultChecked={ticked.includes(option)}
        />
      ))}
    </fieldset>
  );
}

/** For a name that goes in addresses. */
export const SLUG = {
  pattern: '[a-z0-9][a-z0-9._\\-]{0,62}',
  title: 'Lower-case letters, digits, dots, hyphens and underscores',
  required: true,
};

/** A button that makes one request. */
export function ActionButton({
  action,
  ...button
}: { action: () => Promise<unknown> } & ComponentProps<'button'>): ReactNode {
  const request = useAction(action);
  return (
    <>
      <button
        type="button"
        {...button}
        aria-busy={request.isPending}
        onClick={() => {
          if (!request.isPending) request.mutate();
        }}
      />
      {request.error && <Failure error={request.error} />}
    </>
  );
}
