/** How far the writing of a file has come, in records. */
export interface Progress {
  readonly done: number;
  readonly total: number;
}
