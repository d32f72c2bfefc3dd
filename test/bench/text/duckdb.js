// Runs one SQL statement on a database file, on one thread. DuckDB is the copy that the tests use.
import { DuckDBInstance } from "@duckdb/node-api";

const [database, statement] = process.argv.slice(2);
const instance = await DuckDBInstance.create(database, { threads: "1" });
const connection = await instance.connect();
await connection.run(statement);
connection.closeSync();
instance.closeSync();
