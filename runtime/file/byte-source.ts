/** A file that can be read at any position, such as an object in a store of your own. */
export interface ByteSource {
  /** The size of the whole file, in bytes. */
  readonly size: number;
  /** Gives up to `length` bytes from `position` on. It may give none only at the file's end. */
  read(position: number, length: number): Uint8Array | Promise<Uint8Array>;
}

/** A source of our own that may be the reason why a sound file seems to end too soon. */
export interface ExplainingSource extends ByteSource {
  /** Gives the error to throw in place of the file's, if the source is at fault. */
  explainEarlyEnd?(): Promise<Error | undefined>;
}
