// What a schema's file is called. Some systems and tools write an extension in capitals.

/** The usual spelling of a schema's extension. */
export const SCHEMA_EXTENSION = ".fixrec";
/** Matches a schema's extension in any case. */
export const SCHEMA_PATH = /\.fixrec$/i;

/** Whether a path has a schema's extension. */
export const isSchemaPath = (file: string): boolean => SCHEMA_PATH.test(file);
/** A schema's path without its extension. */
export const schemaStem = (file: string): string => file.replace(SCHEMA_PATH, "");

/** The path of the lock file that holds a schema's history. */
export const lockPathOf = (schemaPath: string): string => `${schemaPath}.lock`;
/** The schema that a lock belongs to, or undefined if the path is not a lock's. */
export const schemaOfLock = (file: string): string | undefined =>
  /^(.*\.fixrec)\.lock$/is.exec(file)?.[1];
