import { ApiError } from 'pinchoff/client';
import { Component, type ReactNode } from 'react';
import { capitalised } from './words.js';

export function Loading(): ReactNode {
  return (
    <div className="loading" role="status">
      Loading…
    </div>
  );
}

export function Empty({ title, children }: { title: string; children?: ReactNode }): ReactNode {
  return (
    <div className="empty">
      <strong>{title}</strong>
      {children && <p className="muted">{children}</p>}
    </div>
  );
}

export function Failure({ error, retry }: { error: Error; retry?: () => void }): ReactNode {
  const problem = error instanceof ApiError ? error.problem : undefined;
  return (
    <div className="notice bad row spread" role="alert">
      <span>
        {capitalised(error.message)}
        {problem && problem.status >= 500 && problem.requestId && ` (request ${problem.requestId})`}
      </span>
      {retry && (
        <button type="button" onClick={retry}>
          Try again
        </button>
      )}
    </div>
  );
}

interface Query<Data> {
  data: Data | undefined;
  error: Error | null;
  refetch: () => Promise<unknown>;
}

interface LoadedProps<Data> {
  query: Query<Data>;
  children: (data: Data) => ReactNode;
}

/** What has loaded stays on the screen, forms and all, even if fetching it again fails. */
export function Loaded<Data>({ query, children }: LoadedProps<Data>): ReactNode {
  const { data, error, refetch } = query;
  return (
    <>
      {error && <Failure error={error} retry={() => void refetch()} />}
      {data !== undefined ? children(data) : !error && <Loading />}
    </>
  );
}

interface PagedProps<Data> extends LoadedProps<Data> {
  query: Query<Data> & {
    hasNextPage: boolean;
    isFetching: boolean;
    fetchNextPage: () => Promise<unknown>;
  };
}

export function Paged<Data>({ query, children }: PagedProps<Data>): ReactNode {
  return (
    <>
      <Loaded query={query}>{children}</Loaded>
      {query.hasNextPage && (
        <button
          className="more"
          disabled={query.isFetching}
          onClick={() => void query.fetchNextPage()}
        >
          Show more
        </button>
      )}
    </>
  );
}

interface BoundaryProps {
  resetOn: string;
  children: ReactNode;
}

/** Keeps a fault in one page from blanking the whole portal. */
export class Boundary extends Component<BoundaryProps, { error?: Error }> {
  override state: { error?: Error } = {};

  static getDerivedStateFromError(error: Error): { error: Error } {
    return { error };
  }

  override componentDidUpdate({ resetOn }: BoundaryProps): void {
    if (this.state.error && resetOn !== this.props.resetOn) this.setState({ error: undefined });
  }

  override render(): ReactNode {
    const { error } = this.state;
    return error ? <Failure error={error} retry={() => location.reload()} /> : this.props.children;
  }
}
