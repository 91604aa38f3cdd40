import type { Limits, Progress, Warning } from 'pinchoff/core';
import type { Scratch, Staged } from '../storage/scratch.js';

export type Notice = { progress: Progress } | { checkpoint: Staged };

export interface RoutineContext {
  limits: Limits;
  scratch: Scratch;
  notify: (notice: Notice) => void;
}

export interface Order {
  routine: string;
  request: unknown;
  limits: Limits;
  folder: string;
}

export type Ending =
  | { reply: unknown }
  | { refusal: Warning; overLimit: boolean }
  | { fault: string }
  | { outOfMemory: true };
