import { getSystemErrorMap } from "node:util";

export function hasCode(error: unknown, ...codes: string[]): boolean {
  return codes.includes(String((error as { code?: unknown } | undefined)?.code));
}

/** An error as `node:fs` makes it, for a fault that the system does not report itself. */
export function systemError(code: string, syscall: string, path?: string, advice = ""): Error {
  const [errno, [, cause]] = [...getSystemErrorMap()].find(([, [name]]) => name === code)!;
  const message = `${code}: ${cause}, ${syscall}${path === undefined ? "" : ` '${path}'`}${advice && `; ${advice}`}`;
  return Object.assign(new Error(message), { code, errno, syscall, path });
}
