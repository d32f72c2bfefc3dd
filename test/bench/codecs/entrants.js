/**
 * An entrant is a module in entrants/ that exports:
 *
 * - `modes`: for each mode that it has, a function from a record's name to a codec, or to
 *   undefined to skip that record. It may be async.
 * - `generate()`, if it needs code written before the run.
 *
 * A "reused" codec lays a batch of records end to end in one buffer. `write(value, start)` gives
 * the record's end, and a `start` of 0 begins a new batch; `read(start, end, index)` gives the value.
 * In the other modes `write(value)` gives a message, and `read(message)` the value.
 *
 * A codec may add `toNative` and `fromNative`, which convert a value to and from the form that its
 * library likes best and are not timed, and `only: "write"` or `only: "read"`, to time one side.
 */
export const entrants = {
  fixrec: { isPeer: false },
  "by-hand": { isPeer: false },
  bebop: { isPeer: true },
  fury: { isPeer: true },
  avsc: { isPeer: true },
  protobufjs: { isPeer: true },
  "protobuf-es": { isPeer: true },
  flatbuffers: { isPeer: true },
  msgpackr: { isPeer: true },
  "cbor-x": { isPeer: true },
  "binary-parser": { isPeer: true },
  json: { isPeer: true },
};

export const modeTitles = { reused: "reused buffer", new: "new buffer", own: "own buffer" };

/** Room for any batch in any entrant's encoding. */
export const BATCH_BYTES = 1 << 21;

export function importEntrant(name) {
  return import(`./entrants/${name}.js`);
}
