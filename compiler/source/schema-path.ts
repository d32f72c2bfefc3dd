// What a schema's file is called. Some systems and tools write an extension in capitals.

export const SCHEMA_EXTENSION = ".fixrec";
export const SCHEMA_PATH = /\.fixrec$/i;

export const isSchemaPath = (file: string): boolean => SCHEMA_PATH.test(file);
export const schemaStem = (file: string): string => file.replace(SCHEMA_PATH, "");

export const lockPathOf = (schemaPath: string): string => `${schemaPath}.lock`;
/** The schema that a lock belongs to, or undefined if the path is not a lock's. */
export const schemaOfLock = (file: string): string | undefined =>
  /^(.*\.fixrec)\.lock$/is.exec(file)?.[1];
