/**
 * Throws unless `holds`, so that a bug of ours stops before it reaches a file or the other side.
 * The error is no `FixrecError`, which callers would take for a fault in their data.
 */
export function invariant(holds: boolean, statement: string): asserts holds {
  if (!holds) throw new Error(`a bug in fixrec broke the rule that ${statement}`);
}
