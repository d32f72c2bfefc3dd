// A string has a fixed number of bytes: it is padded, or cut between two characters.
import { deserializePerson, Person, serializePerson } from "./generated/person.js";

const ada = { login: "ada", firstName: "Ada", lastName: "Lovelace", born: "1815-12-10" };
const soseki = { login: "soseki", firstName: "金之助", lastName: "夏目", born: "1867-02-09" };

console.log(`A person takes ${Person.size} bytes.`);
for (const person of [ada, soseki]) {
  const bytes = serializePerson(person);
  const { firstName, lastName, born } = deserializePerson(bytes);
  console.log(Buffer.from(bytes).toString("hex"));
  console.log(`${person.firstName} ${person.lastName} reads as ${firstName} ${lastName}, ${born}`);
}

try {
  serializePerson({ ...ada, login: "countess" });
} catch (error) {
  console.log(`A strict string is never cut: ${error.code} at ${error.path}`);
}
