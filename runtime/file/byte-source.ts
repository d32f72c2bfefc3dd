/** Bytes at any position. `read` may give fewer than were asked for, but none only at the end. */
export interface ByteSource {
  readonly size: number;
  read(position: number, length: number): Uint8Array | Promise<Uint8Array>;
}

/** A source of our own that may be the reason why a sound file seems to end too soon. */
export interface ExplainingSource extends ByteSource {
  /** Gives the error to throw in place of the file's, if the source is at fault. */
  explainEarlyEnd?(): Promise<Error | undefined>;
}
