import type { Finding } from '../core/finding.js';

export type Unit = 'card' | 'line' | 'block' | 'record' | 'byte';

/** What a job tells its front end while it runs. Later releases may add types. */
export type JobEvent =
  | { readonly type: 'progress'; readonly unit: Unit; readonly done: number; readonly total?: number }
  | { readonly type: 'finding'; readonly finding: Finding }
  | {
      readonly type: 'retry';
      readonly unit: Unit;
      readonly number: number;
      readonly attempt: number;
      readonly reason: string;
    }
  /** The machine needs a person; `message` says what to do. `resumed` follows when it is ready again. */
  | { readonly type: 'attention'; readonly message: string }
  | { readonly type: 'resumed' }
  /** Worth knowing, but nothing is wrong. */
  | { readonly type: 'note'; readonly message: string };

export interface JobOptions {
  readonly signal?: AbortSignal;
  readonly onEvent?: (event: JobEvent) => void;
  /** How many milliseconds to wait when the machine needs a person. Default 0: the job fails at once. */
  readonly patience?: number;
}

/** For code that reports findings and knows nothing of jobs. */
export function findingsTo({ onEvent }: JobOptions): (finding: Finding) => void {
  return (finding) => onEvent?.({ type: 'finding', finding });
}
