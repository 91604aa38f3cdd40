import * as Menu from '@radix-ui/react-dropdown-menu';
import { useMutation } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import { api } from '../api/requests.js';
import { Failure } from '../ui/states.js';
import { capitalised } from '../ui/words.js';
import { startOver, useIdentity } from './identity.js';
import { applyTheme, savedTheme, THEMES } from './theme.js';

export function AccountMenu(): ReactNode {
  const { email, organisation, organisations, role } = useIdentity();
  const [theme, setTheme] = useState(savedTheme);
  const leave = useMutation({
    mutationFn: async (to: string | null) => {
      if (to === null) await api.DELETE('/v1/sessions/current');
      else await api.PUT('/v1/sessions/current', { body: { organisation: to, cookie: true } });
      startOver(to !== null);
    },
  });
  return (
    <div className="account">
      {leave.error && <Failure error={leave.error} />}
      <Menu.Root modal={false}>
        <Menu.Trigger>
          <strong>{organisation}</strong>
          <span>{email}</span>
        </Menu.Trigger>
        <Menu.Content className="menu" sideOffset={6} collisionPadding={8}>
          <Menu.Label>
            Organisation (you are {role === 'viewer' ? 'a' : 'an'} {role})
          </Menu.Label>
          <Menu.RadioGroup
            value={organisation}
            onValueChange={(name) => {
              if (name !== organisation) leave.mutate(name);
            }}
          >
            {organisations.map(({ name }) => (
              <Menu.RadioItem key={name} value={name}>
                {name}
              </Menu.RadioItem>
            ))}
          </Menu.RadioGroup>
          <Menu.Separator />
          <Menu.Label>Theme</Menu.Label>
          <Menu.RadioGroup value={theme}>
            {THEMES.map((one) => (
              <Menu.RadioItem
                key={one}
                value={one}
                onSelect={() => {
                  applyTheme(one);
                  setTheme(one);
                }}
              >
                {capitalised(one)}
              </Menu.RadioItem>
            ))}
          </Menu.RadioGroup>
          <Menu.Separator />
          <Menu.Item asChild>
            <a href="/docs">API reference</a>
          </Menu.Item>
          <Menu.Item onSelect={() => leave.mutate(null)}>Sign out</Menu.Item>
        </Menu.Content>
      </Menu.Root>
    </div>
  );
}
