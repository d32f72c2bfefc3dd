import Database from "better-sqlite3";
import { customerAt } from "../workload.js";

const ROWS_PER_INSERT = 100;
const COLUMNS = "email, company, joinedAt, visits";
const WRITING_CACHE_KIBIBYTES = 128 * 1024;

// On Node.js 24.21 the add-on aborts the process when a statement or a database is collected.
const statements = [];
const kept = (statement) => statements[statements.push(statement) - 1];
const fromRow = (row) => ({ email: row[0], company: row[1], joinedAt: row[2], visits: row[3] });

export function append({ path, count }) {
  const database = new Database(path);
  database.exec(`PRAGMA locking_mode = EXCLUSIVE; PRAGMA cache_size = -${WRITING_CACHE_KIBIBYTES};
    CREATE TABLE customers (email TEXT, company INTEGER, joinedAt REAL, visits INTEGER);
    CREATE UNIQUE INDEX emails ON customers (email);
    CREATE INDEX companies ON customers (company);
    BEGIN`);
  const insertOf = (rows) =>
    kept(database.prepare(`INSERT INTO customers VALUES ${Array(rows).fill("(?,?,?,?)")}`));
  const fullInsert = insertOf(ROWS_PER_INSERT);
  for (let first = 0; first < count; first += ROWS_PER_INSERT) {
    const rows = Math.min(ROWS_PER_INSERT, count - first);
    const cells = [];
    for (let index = first; index < first + rows; index++) {
      const { email, company, joinedAt, visits } = customerAt(index);
      cells.push(email, company, joinedAt, visits);
    }
    (rows === ROWS_PER_INSERT ? fullInsert : insertOf(rows)).run(...cells);
  }
  database.exec("COMMIT");
  database.close();
}

export function open({ path }, cacheBytes) {
  const database = new Database(path);
  database.exec(`PRAGMA locking_mode = EXCLUSIVE; PRAGMA mmap_size = ${cacheBytes};
    PRAGMA cache_size = -${cacheBytes / 1024}`);
  const select = (columns, field) =>
    kept(database.prepare(`SELECT ${columns} FROM customers WHERE ${field} = ?`));
  const position = select("rowid - 1", "email").pluck();
  const one = select(COLUMNS, "email").raw();
  const many = select(COLUMNS, "company").raw();
  return {
    indexOf: (email) => position.get(email),
    byEmail: (email) => fromRow(one.get(email)),
    byCompany: (company) => many.all(company).map(fromRow),
    close: () => database.close(),
  };
}
