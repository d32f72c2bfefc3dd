// What a schema's file is called. Some systems and tools write an extension in capitals.

export const SCHEMA_EXTENSION = ".fixrec";
export const SCHEMA_PATH = /\.fixrec$/i;

export const isSchemaPath = (file: string): boolean => SCHEMA_PATH.test(file);
export const schemaStem = (file: string): string => file.replace(SCHEMA_PATH, "");
