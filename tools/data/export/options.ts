/** What a format may be told besides its records. */
export interface ExportOptions {
  /** How Parquet holds a `uuid`: as its own type, which is the default, or as text. */
  readonly uuid?: "native" | "string";
  readonly warn?: (message: string) => void;
}
