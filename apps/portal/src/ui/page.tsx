import { type ReactNode, Suspense } from 'react';
import { Link } from 'react-router';
import { usePathPart } from './address.js';
import { Loading } from './states.js';
import { capitalised } from './words.js';

interface PageProps {
  title: string;
  /** The pages above it: each a name and a path. */
  trail?: [string, string][];
  status?: ReactNode;
  lead?: ReactNode;
  actions?: ReactNode;
  children: ReactNode;
}

export function Page({ title, trail, status, lead, actions, children }: PageProps): ReactNode {
  return (
    <>
      <title>{`${title} · Pinchoff`}</title>
      <div className="page-head">
        <div>
          {trail && (
            <nav className="trail" aria-label="Breadcrumbs">
              {trail.map(([name, path]) => (
                <Link key={path} to={path}>
                  {name}
                </Link>
              ))}
            </nav>
          )}
          <div className="row">
            <h1>{title}</h1>
            {status}
          </div>
          {lead && <p className="muted">{lead}</p>}
        </div>
        <div className="row">{actions}</div>
      </div>
      {children}
    </>
  );
}

export function Section({
  title,
  actions,
  children,
}: Pick<PageProps, 'title' | 'actions' | 'children'>): ReactNode {
  return (
    <section className="stack">
      <div className="row spread">
        <h2>{title}</h2>
        <div className="row">{actions}</div>
      </div>
      {children}
    </section>
  );
}

interface TabsProps {
  base: string;
  /** By the last part of each one's path. One that is false is not offered. */
  tabs: Record<string, ReactNode>;
  /** A query that every tab shares. */
  search?: string;
}

export function Tabs({ base, tabs, search }: TabsProps): ReactNode {
  const names = Object.keys(tabs).filter((name) => Boolean(tabs[name]));
  const wanted = usePathPart('tab');
  const shown = names.includes(wanted) ? wanted : names[0];
  return (
    <>
      <nav className="tabs" aria-label="Views">
        {names.map((name) => (
          <Link
            key={name}
            to={{ pathname: `${base}/${name}`, search }}
            aria-current={name === shown ? 'page' : undefined}
          >
            {capitalised(name.replaceAll('-', ' '))}
          </Link>
        ))}
      </nav>
      <Suspense key={shown} fallback={<Loading />}>
        {tabs[shown]}
      </Suspense>
    </>
  );
}

export function Facts({ facts }: { facts: [string, ReactNode][] }): ReactNode {
  return (
    <dl className="facts">
      {facts
        .filter(([, value]) => value !== undefined && value !== false && value !== '')
        .map(([name, value]) => (
          <div key={name}>
            <dt>{name}</dt>
            <dd>{value}</dd>
          </div>
        ))}
    </dl>
  );
}

interface ChoiceProps {
  label: string;
  options: readonly string[];
  value: string;
  onChange: (option: string) => void;
}

export function Segmented({ label, options, value, onChange }: ChoiceProps): ReactNode {
  return (
    <div className="segmented" role="group" aria-label={label}>
      {options.map((option) => (
        <button
          key={option}
          type="button"
          aria-pressed={option === value}
          onClick={() => onChange(option)}
        >
          {option}
        </button>
      ))}
    </div>
  );
}
