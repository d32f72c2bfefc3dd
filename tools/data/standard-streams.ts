import fs from "node:fs";
import { InputError } from "./input-error.js";

// The device names count too, because opening one fails on a socket and truncates a file.

export function isStandardInput(file: string): boolean {
  return file === "-" || file === "/dev/stdin";
}

export function isStandardOutput(file: string): boolean {
  return file === "-" || file === "/dev/stdout";
}

/** What messages call an input. */
export function inputName(file: string): string {
  return isStandardInput(file) ? "standard input" : file;
}

/** Gives standard input. It refuses a folder or a disk, which Node.js would show as empty. */
export function standardInput(): AsyncIterable<Buffer> {
  const stats = fs.fstatSync(0);
  if (!stats.isDirectory() && !stats.isBlockDevice()) return process.stdin;
  const found = stats.isDirectory() ? "a folder" : "a disk; give its path instead";
  throw new InputError(`standard input: expected a file or a pipe, found ${found}`);
}
