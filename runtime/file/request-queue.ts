// Thousands of requests at once exhaust Chromium's resources, and a server's backlog of connections.
// The limit is for each origin, so that it also holds for many readers of one server.

const MAX_REQUESTS = 32;

interface Queue {
  running: number;
  /** The requests that wait, in the order of their arrival. */
  readonly waiting: Set<() => void>;
}

const queues = /* @__PURE__ */ new Map<string, Queue>();

/** Runs `request` as soon as fewer than `MAX_REQUESTS` are under way to this origin. */
export async function queued<T>(origin: string, request: () => Promise<T>): Promise<T> {
  const queue = queues.get(origin) ?? { running: 0, waiting: new Set() };
  queues.set(origin, queue);
  if (queue.running < MAX_REQUESTS) queue.running++;
  else await new Promise<void>((start) => queue.waiting.add(start));
  try {
    return await request();
  } finally {
    // The place passes straight to the next request, so that no newcomer can take it.
    const [start] = queue.waiting;
    if (start) {
      queue.waiting.delete(start);
      start();
    } else if (--queue.running === 0) queues.delete(origin);
  }
}
