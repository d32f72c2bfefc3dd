// What tools/ uses of the runtime for record files. It is no part of the public API.
export * from "../file/header.js";
export * from "../file/io.js";
export * from "../file/lost-renames.js";
export * from "../file/open.js";
export * from "../file/raw-store.js";
export * from "../file/reading.js";
export * from "../node/attach.js";
export * from "../node/cursor.js";
export * from "../node/disk.js";
export * from "../node/file-errors.js";
export * from "../node/handles.js";
export * from "../node/migrate.js";
export * from "../node/new-file.js";
export * from "../node/protected-files.js";
export * from "../node/repack.js";
export * from "../node/writer.js";
