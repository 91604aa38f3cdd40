import type { ReactNode } from 'react';
import logo from '../logo.svg';

/** The frame of a page for someone who is not signed in. */
export function Door({ title, children }: { title: string; children: ReactNode }): ReactNode {
  return (
    <main className="door">
      <title>{`${title} · Pinchoff`}</title>
      <div className="brand">
        <img src={logo} alt="" /> Pinchoff
      </div>
      <div className="card">
        <h1>{title}</h1>
        {children}
      </div>
    </main>
  );
}
