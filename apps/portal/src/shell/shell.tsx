import { type ReactNode, Suspense, useEffect, useRef, useState } from 'react';
import { Link, NavLink, Outlet, useLocation } from 'react-router';
import logo from '../logo.svg';
import { SignIn, SignInForm } from '../start/sign-in.js';
import { Modal } from '../ui/dialog.js';
import { Boundary, Failure, Loading } from '../ui/states.js';
import { AccountMenu } from './account-menu.js';
import { type Identity, IdentityContext, useSession } from './identity.js';

const SECTIONS = [
  ['/', 'Home', 'M2 8l6-5.500L14 8M3.500 7v6.500h9V7'],
  ['/datasets', 'Datasets', 'M2 3.500h4l1.500 2H14v7.500H2z'],
  ['/jobs', 'Jobs', 'M4.500 2.500v11L13 8z'],
  ['/models', 'Models', 'M1.500 8H6M6 4v8M8.500 3v10M8.500 5H13V2M8.500 11H13v3'],
  ['/libraries', 'Libraries', 'M8 2l6 3v6l-6 3-6-3V5zM2 5l6 3 6-3M8 8v6'],
  ['/settings', 'Settings', 'M2 5h12M2 11h12M5.500 3v4M10.500 9v4'],
] as const;

/** When a session ends, the page stays as it is behind a prompt to sign in again. */
export function Shell(): ReactNode {
  const { data: current, error, refetch } = useSession();
  const [first, setFirst] = useState<Identity>();
  if (current && !first) setFirst(current);
  const isAnother =
    first &&
    current &&
    (first.email !== current.email || first.organisation !== current.organisation);
  useEffect(() => {
    if (isAnother) location.reload();
  }, [isAnother]);

  const identity = current ?? first;
  if (!identity) {
    if (error) return <Failure error={error} retry={() => void refetch()} />;
    return current === null ? <SignIn /> : <Loading />;
  }
  return (
    <IdentityContext value={identity}>
      <Frame />
      {current === null && (
        <Modal
          title="Your session has ended"
          description="Sign in again, and carry on where you were."
        >
          <SignInForm as={identity} />
        </Modal>
      )}
    </IdentityContext>
  );
}

function Frame(): ReactNode {
  const { pathname } = useLocation();
  const main = useRef<HTMLElement>(null);
  useEffect(() => {
    // A link that has gone with its page would leave the keyboard nowhere.
    if (document.activeElement === document.body) main.current?.focus({ preventScroll: true });
    scrollTo(0, 0);
  }, [pathname]);
  return (
    <div className="shell">
      <header className="sidebar">
        <a className="skip" href="#content">
          Skip to the content
        </a>
        <Link to="/" className="brand">
          <img src={logo} alt="" /> Pinchoff
        </Link>
        <nav aria-label="Sections">
          {SECTIONS.map(([path, name, icon]) => (
            <NavLink key={path} to={path} end={path === '/'}>
              <svg viewBox="0 0 16 16" aria-hidden>
                <path d={icon} />
              </svg>
              {name}
            </NavLink>
          ))}
        </nav>
        <AccountMenu />
      </header>
      <main id="content" ref={main} tabIndex={-1}>
        <Boundary resetOn={pathname}>
          <Suspense key={pathname.split('/')[1]} fallback={<Loading />}>
            <Outlet />
          </Suspense>
        </Boundary>
      </main>
    </div>
  );
}
