import { setImmediate } from "node:timers/promises";

const STOP_SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

/** Node.js handles a signal only between turns of its event loop, so long work has to pause. */
export function allowInterruption(): Promise<void> {
  return setImmediate();
}

/** Runs `cleanUp` however the work ends. After Ctrl-C the process then dies of the signal. */
export async function withCleanUp<T>(cleanUp: () => void, work: () => Promise<T>): Promise<T> {
  const finish = (): void => {
    try {
      cleanUp();
    } finally {
      for (const signal of STOP_SIGNALS) process.off(signal, stop);
    }
  };
  const stop = (signal: NodeJS.Signals): void => {
    finish();
    process.kill(process.pid, signal);
  };
  for (const signal of STOP_SIGNALS) process.on(signal, stop);
  return work().finally(finish);
}
