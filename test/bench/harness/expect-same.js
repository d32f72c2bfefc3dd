// Looser than deepStrictEqual, because peers give class instances with extra or inherited fields.
export function expectSame(actual, expected, path) {
  if (typeof expected !== "object" || expected === null) {
    if (!Object.is(actual, expected)) throw new Error(`${path}: wrote ${expected}, read ${actual}`);
    return;
  }
  if (Array.isArray(expected)) expectSame(actual?.length, expected.length, `${path}.length`);
  for (const key of Object.keys(expected)) {
    expectSame(actual?.[key], expected[key], `${path}.${key}`);
  }
}
