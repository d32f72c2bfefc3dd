/* global document, window */
import { RecordReader } from "fixrec";
import { Reading } from "../generated/reading.js";

// Less than a row's height, because browsers cap a page's height at some 17 million pixels.
const SCROLL_PIXELS_PER_RECORD = 8;

const status = document.querySelector("[role=status]");
const table = document.querySelector("table");
const { go, find } = document.forms;
const answer = find.querySelector("[aria-live]");
const withCommas = (number) => number.toLocaleString("en-US");
const scrollToRecord = (index) => window.scrollTo(0, index * SCROLL_PIXELS_PER_RECORD);

let foundIndex = -1;

function showError(error) {
  status.textContent = `Cannot read the file: ${error.message}`;
}

function rowOf(index, { id, time, station, celsius, humidity }) {
  const row = document.createElement("tr");
  row.classList.toggle("found", index === foundIndex);
  const clock = time.toISOString().slice(0, 19).replace("T", " ");
  for (const text of [withCommas(index), id, clock, station, celsius, `${humidity}%`]) {
    row.insertCell().textContent = text;
  }
  return row;
}

function rowsThatFit() {
  const { bottom, height } = table.tHead.getBoundingClientRect();
  return Math.max(1, Math.floor((window.innerHeight - bottom) / height));
}

let latestDrawing = 0;

async function draw(reader) {
  const drawing = ++latestDrawing;
  const count = Math.min(rowsThatFit(), reader.length);
  const lastStart = reader.length - count;
  document.body.style.height = `${lastStart * SCROLL_PIXELS_PER_RECORD + window.innerHeight}px`;
  const scrolled = Math.round(window.scrollY / SCROLL_PIXELS_PER_RECORD);
  const first = Math.max(0, Math.min(scrolled, lastStart));

  // Neighbours share one request, and the reader keeps what it has fetched.
  const readings = await Promise.all(
    Array.from({ length: count }, (_, i) => reader.get(first + i)),
  );
  if (drawing !== latestDrawing) return;
  table.tBodies[0].replaceChildren(...readings.map((reading, i) => rowOf(first + i, reading)));
  const [from, to, total] = [first, first + count - 1, reader.length].map(withCommas);
  status.textContent = `Records ${from} to ${to} of ${total}`;
}

async function findId(reader, id) {
  const index = await reader.indexOf({ id });
  // A slow answer must not replace that to a later question.
  if (id !== find.key.value.trim()) return;
  foundIndex = index;
  answer.textContent = index < 0 ? `No record has ${id}.` : `${id} is record ${withCommas(index)}.`;
  if (index >= 0) scrollToRecord(index);
  await draw(reader);
}

async function start() {
  const reader = await RecordReader.open(new URL("readings.rec", document.baseURI), Reading, {
    allowLoss: false,
  });
  const redraw = () => draw(reader).catch(showError);
  window.addEventListener("scroll", redraw);
  window.addEventListener("resize", redraw);

  go.index.max = reader.length - 1;
  go.addEventListener("submit", (event) => {
    event.preventDefault();
    scrollToRecord(go.index.valueAsNumber);
  });
  find.addEventListener("submit", (event) => {
    event.preventDefault();
    findId(reader, find.key.value.trim()).catch(showError);
  });
  for (const button of document.querySelectorAll("button")) button.disabled = false;
  await redraw();
}

start().catch(showError);
