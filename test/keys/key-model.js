// What keys promise, worked out from decoded values in an array.

/** Gives a function that orders two records by one of their fields. */
export function comparer(layout, name) {
  const { fields } = layout.types[layout.name];
  const { type: declared } = fields.find((field) => field.name === name);
  const type = declared.value ?? declared;
  const sortable = (value) => {
    if (type.kind === "decimal") return BigInt(value.replace(".", ""));
    if (value instanceof Uint8Array) return Buffer.from(value).toString("hex");
    if (type.kind !== "enum") return value.valueOf();
    return layout.types[type.key].members.find((member) => member.name === value)?.number ?? value;
  };
  return (a, b) => {
    if (a[name] === null || b[name] === null) return (b[name] === null) - (a[name] === null);
    const [x, y] = [sortable(a[name]), sortable(b[name])];
    return (x > y) - (x < y);
  };
}

/** Gives a function that orders two records by several fields. */
export function orderBy(layout, names) {
  const comparers = names.map((name) => comparer(layout, name));
  return (a, b) => comparers.reduce((order, compare) => order || compare(a, b), 0);
}

/** Gives a function that says whether a record matches a query. */
export function matcher(layout, query) {
  const tests = Object.entries(query).map(([name, wanted]) => {
    const compare = comparer(layout, name);
    const against = (record, value) => compare(record, { [name]: value });
    if (wanted?.constructor !== Object) return (record) => against(record, wanted) === 0;
    return (record) =>
      (!("from" in wanted) || against(record, wanted.from) >= 0) &&
      (!("to" in wanted) || against(record, wanted.to) < 0);
  });
  return (record) => tests.every((test) => test(record));
}

/** The indexes that `find` has to give. The shortest key that serves the query gives the order. */
export function matchesOf({ layout, $keys }, records, query, { reverse = false } = {}) {
  const [fields] = $keys
    .map((key) => key.fields)
    .filter((names) => Object.keys(query).every((name, i) => names[i] === name))
    .sort((a, b) => a.length - b.length);
  const [matches, order] = [matcher(layout, query), orderBy(layout, fields)];
  const indexes = [...records.keys()]
    .filter((index) => matches(records[index]))
    .sort((a, b) => order(records[a], records[b]));
  return reverse ? indexes.reverse() : indexes;
}

/** A query on the first fields of a random key, with values from the records that `draw` gives. */
export function randomQuery({ $keys }, random, draw) {
  const { fields } = random.pick($keys);
  const names = fields.slice(0, random.integer(1, fields.length));
  const record = draw();
  const query = Object.fromEntries(names.map((name) => [name, record[name]]));
  const last = names.at(-1);
  const [from, to] = [record[last], draw()[last]];
  if (random.chance(0.5)) query[last] = random.pick([{ from, to }, { from }, { to }, {}]);
  return query;
}
