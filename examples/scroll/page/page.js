/* global document, window */
import { RecordReader } from "fixrec";
import { Reading } from "../generated/reading.js";

// Less than a row's height, because browsers cap a page's height at some 17 million pixels.
const SCROLL_PIXELS_PER_RECORD = 8;

const status = document.querySelector("[role=status]");
const table = document.querySelector("table");
const input = document.querySelector("input");
const withCommas = (number) => number.toLocaleString("en-US");

function showError(error) {
  status.textContent = `Cannot read the file: ${error.message}`;
}

function rowOf(index, { time, station, celsius, humidity }) {
  const row = document.createElement("tr");
  const clock = time.toISOString().slice(0, 19).replace("T", " ");
  for (const text of [withCommas(index), clock, station, celsius, `${humidity}%`]) {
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

async function start() {
  const reader = await RecordReader.open(new URL("readings.rec", document.baseURI), Reading, {
    allowLoss: false,
  });
  const redraw = () => draw(reader).catch(showError);
  window.addEventListener("scroll", redraw);
  window.addEventListener("resize", redraw);

  input.max = reader.length - 1;
  input.form.addEventListener("submit", (event) => {
    event.preventDefault();
    window.scrollTo(0, input.valueAsNumber * SCROLL_PIXELS_PER_RECORD);
  });
  document.querySelector("button").disabled = false;
  await redraw();
}

start().catch(showError);
