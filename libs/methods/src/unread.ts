import type { Warning } from 'pinchoff/core';

/** For a file that a method did not get. A refused one may have mattered, so that is said. */
export function unreadWarning(refused: boolean, { file, line, message }: Warning): Warning {
  return { file, line, message: refused ? `refused, and left out: ${message}` : message };
}
