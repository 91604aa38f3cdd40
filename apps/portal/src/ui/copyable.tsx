import { type ReactNode, useRef, useState } from 'react';

export function Copyable({ label, text }: { label: string; text: string }): ReactNode {
  const [outcome, setOutcome] = useState<string>();
  const code = useRef<HTMLElement>(null);
  const copy = async (): Promise<void> => {
    try {
      await navigator.clipboard.writeText(text);
      setOutcome('Copied');
    } catch {
      // A page that came over plain HTTP has no clipboard.
      if (code.current) getSelection()?.selectAllChildren(code.current);
      setOutcome('Selected');
    }
  };
  return (
    <div className="copyable" role="group" aria-label={label}>
      <small>{label}</small>
      <div>
        <code ref={code}>{text}</code>
        <button
          type="button"
          aria-live="polite"
          onClick={() => void copy()}
          onBlur={() => setOutcome(undefined)}
        >
          {outcome ?? 'Copy'}
        </button>
      </div>
    </div>
  );
}

export function Hash({ of }: { of: string }): ReactNode {
  return <code title={of}>{of.slice(0, 12)}</code>;
}
