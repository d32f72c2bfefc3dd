import { RecordFile } from "fixrec/node";
import { newPath } from "./files.js";

/** A file that is open to write, and arrays of what it should hold now and after a rollback. */
export class FileAndArray {
  records = [];
  committed = [];

  /** `batch` is the most records that one operation adds. */
  constructor(codec, options, batch, random) {
    Object.assign(this, { codec, options, batch, random, name: newPath() });
    this.file = RecordFile.create(this.name, codec, options);
  }

  index = () => this.random.integer(0, this.records.length - 1);

  commit() {
    this.file.commit();
    this.committed = [...this.records];
  }

  rollback() {
    this.file.rollback();
    this.records = [...this.committed];
  }

  reopen(meanwhile) {
    this.file.close();
    meanwhile?.();
    this.committed = [...this.records];
    this.file = RecordFile.open(this.name, this.codec, { ...this.options, write: true });
  }
}
