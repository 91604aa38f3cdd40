import * as Dialog from '@radix-ui/react-dialog';
import { type ReactNode, useState } from 'react';
import { Copyable } from './copyable.js';
import { Form, type FormProps } from './form.js';

interface ModalProps {
  title: string;
  description: string;
  children?: ReactNode;
}

/** Radix's own overlay adds a style element, which the content security policy forbids. */
function Panel({ title, description, children }: ModalProps): ReactNode {
  return (
    <Dialog.Portal>
      <div className="backdrop">
        <Dialog.Content
          className="dialog card stack"
          onInteractOutside={(event) => event.preventDefault()}
        >
          <Dialog.Title>{title}</Dialog.Title>
          <Dialog.Description className="muted">{description}</Dialog.Description>
          {children}
        </Dialog.Content>
      </div>
    </Dialog.Portal>
  );
}

/** One that only its owner can close. */
export function Modal(props: ModalProps): ReactNode {
  return (
    <Dialog.Root open>
      <Panel {...props} />
    </Dialog.Root>
  );
}

/** What an action gives that can be shown only once. */
export class Secret {
  constructor(
    readonly label: string,
    readonly text: string,
  ) {}
}

interface FormDialogProps extends ModalProps, FormProps {
  /** The text of the button that opens it. */
  opener: string;
  primary?: boolean;
}

export function FormDialog({
  opener,
  primary,
  title,
  description,
  action,
  ...form
}: FormDialogProps): ReactNode {
  const [open, setOpen] = useState(false);
  const [secret, setSecret] = useState<Secret>();
  return (
    <Dialog.Root
      open={open}
      onOpenChange={(next) => {
        setOpen(next);
        setSecret(undefined);
      }}
    >
      <Dialog.Trigger className={primary ? 'primary' : undefined} disabled={form.disabled}>
        {opener}
      </Dialog.Trigger>
      <Panel
        title={title}
        description={secret ? 'Copy this now: it is not shown again.' : description}
      >
        {secret ? (
          <>
            <Copyable label={secret.label} text={secret.text} />
            <Dialog.Close className="primary">Done</Dialog.Close>
          </>
        ) : (
          <Form
            {...form}
            beside={<Dialog.Close>Cancel</Dialog.Close>}
            action={async (...fields) => {
              const outcome = await action(...fields);
              if (outcome instanceof Secret) setSecret(outcome);
              else setOpen(false);
            }}
          />
        )}
      </Panel>
    </Dialog.Root>
  );
}

interface ConfirmProps extends Omit<ModalProps, 'children'> {
  verb: string;
  action: () => Promise<unknown>;
}

/** Asks before something that cannot be undone. */
export function Confirm({ verb, ...rest }: ConfirmProps): ReactNode {
  return <FormDialog opener={verb} submit={verb} danger {...rest} />;
}
