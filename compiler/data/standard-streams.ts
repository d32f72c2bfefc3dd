// The device names count too, because opening one fails on a socket and truncates a file.

export function isStandardInput(file: string): boolean {
  return file === "-" || file === "/dev/stdin";
}

export function isStandardOutput(file: string): boolean {
  return file === "-" || file === "/dev/stdout";
}
