import type { ReactNode } from 'react';
import { useLocation } from 'react-router';
import { api } from '../api/requests.js';
import { type Identity, noteSession, startOver } from '../shell/identity.js';
import { Field, Form } from '../ui/form.js';
import { Door } from './door.js';
import { SingleSignOnButton } from './single-sign-on.js';

export function SignIn(): ReactNode {
  return (
    <Door title="Sign in">
      <SignInForm />
      <p className="muted small">
        On a new install, the email and password are in <code>first-login.json</code>, in the
        server’s data folder. If you have lost your password, ask an operator for a reset link.
      </p>
    </Door>
  );
}

export function SignInForm({ as }: { as?: Identity }): ReactNode {
  return (
    <Form
      submit="Sign in"
      beside={<SingleSignOnButton organisation={as?.organisation} />}
      action={async (field) => {
        const [email, password] = [field('email'), field('password')];
        const body = { email, password, organisation: as?.organisation, cookie: true };
        await api.POST('/v1/sessions', { body });
        noteSession(true);
      }}
    >
      <Field
        label="Email"
        name="email"
        type="email"
        autoComplete="username"
        defaultValue={as?.email}
        required
        autoFocus
      />
      <Field
        label="Password"
        name="password"
        type="password"
        autoComplete="current-password"
        required
      />
    </Form>
  );
}

/** It follows the `#`, which browsers do not send, so that it reaches no log. */
function useSecret(): string {
  return useLocation().hash.slice(1);
}

export function secretLink(page: 'invitation' | 'reset', secret: string): string {
  return `${location.origin}/${page}#${secret}`;
}

export function AcceptInvitation(): ReactNode {
  const secret = useSecret();
  return (
    <Door title="Accept your invitation">
      <Form
        submit="Join"
        beside={<SingleSignOnButton invitation={secret} />}
        action={async (field) => {
          const body = { secret, password: field('password'), cookie: true };
          await api.POST('/v1/invitations/accept', { body });
          startOver(true);
        }}
      >
        <Field
          label="Password"
          hint="If you have an account here, give its password. Otherwise choose one of at least 12 characters."
          name="password"
          type="password"
          autoComplete="new-password"
          required
          autoFocus
        />
      </Form>
    </Door>
  );
}

export function NewPassword(): ReactNode {
  return (
    <Field
      label="New password"
      hint="At least 12 characters."
      name="password"
      type="password"
      autoComplete="new-password"
      minLength={12}
      required
    />
  );
}

export function ResetPassword(): ReactNode {
  const secret = useSecret();
  return (
    <Door title="Choose a new password">
      <Form
        submit="Set the password"
        action={async (field) => {
          const body = { secret, password: field('password') };
          await api.POST('/v1/password-resets/accept', { body });
          startOver(false);
        }}
      >
        <NewPassword />
      </Form>
    </Door>
  );
}
