// The Disk of runtime/node/disk.ts in memory. It knows what has been synced, and can lose the rest.
import { createHash } from "node:crypto";

export const systemError = (code) => Object.assign(new Error(code), { code });

/** Arrays of bytes are never changed, so copies of a disk can share them. */
function changed(bytes, { position, data, size = Math.max(bytes.length, position + data.length) }) {
  const result = new Uint8Array(size);
  result.set(bytes.subarray(0, size));
  if (data) result.set(data, position);
  return result;
}

/** The write with its start, its end or all of it replaced by noise, or cut short. */
function torn(change, random) {
  if (!change.data) return change;
  const data = change.data.slice();
  const cut = random.integer(0, data.length - 1);
  return random.pick([
    () => ({ ...change, data: data.subarray(0, cut) }),
    () => ({ ...change, position: change.position + cut, data: data.subarray(cut) }),
    () => ({ ...change, data: data.fill(0, cut) }),
    () => ({ ...change, data: random.bytes(data.length) }),
  ])();
}

function rebind(names, entries) {
  for (const [path, id] of Object.entries(entries)) {
    if (id === undefined) names.delete(path);
    else names.set(path, id);
  }
}

export class SimulatedDisk {
  /** Runs before every call, with its name. It may throw, or give the most bytes to transfer. */
  beforeCall = () => undefined;
  /** False on Windows. */
  replacesOpenFiles = true;
  handles = new Set();
  names = new Map();
  #syncedNames = new Map();
  /** By file id: what a read sees, and what is safe on the platter. */
  #cached = [];
  #synced = [];
  /** In order: `{ id, position, data }`, `{ id, size }`, and `{ entries }` for the folder. */
  #unsynced = [];
  #locks = new Map();

  static holding(path, bytes) {
    const disk = new SimulatedDisk();
    disk.create(path).close();
    disk.syncFolder();
    disk.#cached[0] = disk.#synced[0] = bytes;
    return disk;
  }

  bytesOf(path) {
    return this.#cached[this.names.get(path)];
  }

  /** A text that is the same for two disks only if they show the same files with the same bytes. */
  digest() {
    const hash = createHash("sha256");
    for (const path of this.names.keys())
      hash.update(`${path} ${this.bytesOf(path).length} `).update(this.bytesOf(path));
    return hash.digest("hex");
  }

  /** A copy in which the process has died, and the operating system still has its cache. */
  afterKill() {
    const disk = new SimulatedDisk();
    disk.names = new Map(this.names);
    disk.#syncedNames = new Map(this.#syncedNames);
    disk.#cached = [...this.#cached];
    disk.#synced = [...this.#synced];
    disk.#unsynced = [...this.#unsynced];
    return disk;
  }

  /** Copies in which the power has failed: each unsynced change is lost, alone, torn or late. */
  *afterPowerCuts(random) {
    const changes = this.#unsynced;
    yield this.#keeping([]);
    for (const change of changes) {
      const others = changes.filter((other) => other !== change);
      yield this.#keeping([change]);
      if (others.length > 1) yield this.#keeping(others);
      if (change.data) yield this.#keeping([...others, torn(change, random)]);
    }
    if (changes.length < 2) return;
    yield this.#keeping(changes.toReversed());
    yield this.#keeping(changes.map((change) => torn(change, random)));
  }

  #keeping(changes) {
    const disk = this.afterKill();
    disk.#unsynced = [];
    for (const change of changes) disk.#persist(change);
    disk.names = new Map(disk.#syncedNames);
    disk.#cached = [...disk.#synced];
    return disk;
  }

  #persist(change) {
    if (change.entries) rebind(this.#syncedNames, change.entries);
    else this.#synced[change.id] = changed(this.#synced[change.id], change);
  }

  #change(change) {
    if (change.entries) rebind(this.names, change.entries);
    else this.#cached[change.id] = changed(this.#cached[change.id], change);
    this.#unsynced.push(change);
  }

  /** As on Linux, a failed sync of a file forgets the changes, and a second one does not write them. */
  #sync(name, id) {
    const changes = this.#unsynced.filter((change) => change.id === id);
    const forget = () => (this.#unsynced = this.#unsynced.filter((change) => change.id !== id));
    try {
      this.beforeCall(name);
    } catch (error) {
      if (id !== undefined) forget();
      throw error;
    }
    forget();
    for (const change of changes) this.#persist(change);
  }

  #call(name, action) {
    return action(this.beforeCall(name));
  }

  #handle(id, mode) {
    const call = (name, action) => {
      if (!this.handles.has(handle)) throw new Error(`${name} on a closed handle`);
      if (mode === "r" && /write|truncate/.test(name)) throw systemError("EBADF");
      return this.#call(name, action);
    };
    const handle = {
      id,
      read: (into, position) =>
        call("read", (most = Infinity) => {
          const bytes = this.#cached[id].subarray(position, position + Math.min(into.length, most));
          into.set(bytes);
          return bytes.length;
        }),
      write: (bytes, position) =>
        call("write", (most) => {
          const data = bytes.slice(0, most);
          if (data.length > 0) this.#change({ id, position, data });
          return data.length;
        }),
      size: () => call("size", () => this.#cached[id].length),
      truncate: (size) => call("truncate", () => this.#change({ id, size })),
      sync: () => this.#sync("sync", id),
      tryLock: () =>
        call("tryLock", () => {
          if (!this.handles.has(this.#locks.get(id))) this.#locks.set(id, handle);
          return this.#locks.get(id) === handle;
        }),
      identity: () => call("identity", () => String(id)),
      hasName: () => call("hasName", () => [...this.names.values()].includes(id)),
      close: () => {
        // A close that reports an error has still closed.
        if (!this.handles.delete(handle)) throw new Error("closed twice");
        this.beforeCall("close");
      },
    };
    this.handles.add(handle);
    return handle;
  }

  open(path, mode) {
    this.beforeCall("open");
    if (!this.names.has(path)) throw systemError("ENOENT");
    return this.#handle(this.names.get(path), mode);
  }

  create(path) {
    this.beforeCall("create");
    if (this.names.has(path)) throw systemError("EEXIST");
    const id = this.#cached.push(new Uint8Array(0)) - 1;
    this.#synced.push(new Uint8Array(0));
    this.#change({ entries: { [path]: id } });
    return this.#handle(id, "r+");
  }

  identity(path) {
    return this.#call("identity", () => this.names.get(path)?.toString());
  }

  peek(path, position, length) {
    return this.#call("peek", () => this.bytesOf(path)?.slice(position, position + length));
  }

  realPath(path) {
    return this.#call("realPath", () => path);
  }

  rename(from, to) {
    this.beforeCall("rename");
    const isOpen = [...this.handles].some(({ id }) => id === this.names.get(to));
    if (isOpen && !this.replacesOpenFiles) throw systemError("EPERM");
    this.#move(from, to);
  }

  renameNew(from, to) {
    this.beforeCall("renameNew");
    if (this.names.has(to)) throw systemError("EEXIST");
    this.#move(from, to);
  }

  #move(from, to) {
    this.#change({ entries: { [from]: undefined, [to]: this.names.get(from) } });
  }

  remove(path) {
    this.beforeCall("remove");
    if (this.names.has(path)) this.#change({ entries: { [path]: undefined } });
  }

  syncFolder() {
    this.#sync("syncFolder", undefined);
  }
}
