import { statSync } from "node:fs";
import Database from "better-sqlite3";
import { record, summedField, valueAt } from "../workload.js";

const ROWS_PER_INSERT = 100;
const ROWS_PER_SELECT = 1000;

// Raw rows and an object literal are faster than the objects that the add-on makes.
const TABLES = {
  Tick: {
    columns: `id INTEGER, time REAL, price REAL, quantity INTEGER, side INTEGER, last INTEGER,
      venue INTEGER, ratio REAL`,
    addRow(cells, index, { id, time, price, quantity, side, last, venue, ratio }) {
      cells.push(index, id, time, price, quantity, side, last ? 1 : 0, venue, ratio);
    },
    fromRow: (row) => ({
      id: row[0],
      time: row[1],
      price: row[2],
      quantity: row[3],
      side: row[4],
      last: row[5] === 1,
      venue: row[6],
      ratio: row[7],
    }),
  },
  Post: {
    columns: "id INTEGER, author TEXT, score REAL, title TEXT, body TEXT, tags TEXT",
    addRow(cells, index, { id, author, score, title, body, tags }) {
      cells.push(index, id, author, score, title, body, JSON.stringify(tags));
    },
    fromRow: (row) => ({
      id: row[0],
      author: row[1],
      score: row[2],
      title: row[3],
      body: row[4],
      tags: JSON.parse(row[5]),
    }),
  },
};
const { columns, addRow, fromRow } = TABLES[record];
const names = columns.split(",").map((column) => column.trim().split(" ")[0]);

// On Node.js 24.21 the add-on aborts the process when a statement or a database is collected.
const keptAlive = [];

function prepare(database, text) {
  keptAlive.push(database.prepare(text));
  return keptAlive.at(-1);
}

function connect(path) {
  const database = new Database(path);
  database.exec("PRAGMA locking_mode = EXCLUSIVE");
  return database;
}

// One large commit to a new file is written once with the default journal, and twice with WAL.
export function append(path, count) {
  const database = connect(path);
  database.exec(`CREATE TABLE records (position INTEGER PRIMARY KEY, ${columns})`);
  const insertOf = (rows) =>
    prepare(
      database,
      `INSERT INTO records VALUES ${Array(rows).fill(`(?,${names.map(() => "?")})`)}`,
    );
  const fullInsert = insertOf(ROWS_PER_INSERT);
  database.exec("BEGIN");
  for (let first = 0; first < count; first += ROWS_PER_INSERT) {
    const rows = Math.min(ROWS_PER_INSERT, count - first);
    const values = [];
    for (let index = first; index < first + rows; index++) {
      addRow(values, index, valueAt(index));
    }
    (rows === ROWS_PER_INSERT ? fullInsert : insertOf(rows)).run(...values);
  }
  database.exec("COMMIT");
  database.close();
}

export function create(path) {
  const database = connect(path);
  database.exec("PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL");
  database.exec(`CREATE TABLE records (position INTEGER PRIMARY KEY, ${columns})`);
  const insert = prepare(database, `INSERT INTO records VALUES (?,${names.map(() => "?")})`);
  return {
    commitOne(index) {
      const cells = [];
      addRow(cells, index, valueAt(index));
      insert.run(cells);
    },
    close: () => database.close(),
  };
}

export function open(path, cacheBytes) {
  const database = connect(path);
  database.exec(`PRAGMA cache_size = -${cacheBytes / 1024}`);
  if (statSync(path).size <= cacheBytes) database.exec(`PRAGMA mmap_size = ${cacheBytes}`);
  const select = (condition) =>
    prepare(database, `SELECT ${names} FROM records WHERE ${condition}`).raw();
  const one = select("position = ?");
  const page = select(`position >= ? ORDER BY position LIMIT ${ROWS_PER_SELECT}`);
  return {
    get: (index) => fromRow(one.get(index)),
    scan(sink) {
      for (let first = 0; ; first += ROWS_PER_SELECT) {
        const rows = page.all(first);
        if (rows.length === 0) return;
        for (const row of rows) sink.take(fromRow(row));
      }
    },
    sum: () => prepare(database, `SELECT sum(${summedField}) FROM records`).pluck().get(),
    close: () => database.close(),
  };
}
