"use strict";

const MEDIA_TYPES = { xml: "application/xml", svg: "image/svg+xml", conllu: "text/plain" };
const STATUS_TEXT = {
  full: "Full parse",
  fragments: "No analysis spans the sentence: these are its best fragments",
  timeout: "Out of time: these are the best fragments found",
  refused: "Not parsed: the sentence is past a limit",
};

const form = document.getElementById("form");
const text = document.getElementById("text");
const submit = document.getElementById("submit");
const message = document.getElementById("message");
const sentences = document.getElementById("sentences");

function say(words, isError = false) {
  message.textContent = words;
  message.classList.toggle("error", isError);
}

function showReading(section, sentence, index) {
  const reading = sentence.readings[index];
  const drawing = new DOMParser().parseFromString(reading.svg, MEDIA_TYPES.svg).documentElement;
  section.querySelector(".tree").replaceChildren(drawing);
  section.querySelector(".derivation").textContent = reading.derivation || "None.";
  section.querySelector(".splines").textContent = reading.splines.join("\n") || "None.";
  section.querySelectorAll(".readings button").forEach((button, position) => {
    button.setAttribute("aria-pressed", position === index);
  });
  for (const link of section.querySelectorAll(".downloads a")) {
    const format = link.dataset.format;
    link.href = `data:${MEDIA_TYPES[format]};charset=utf-8,${encodeURIComponent(reading[format])}`;
    link.download = `${sentence.key}-${index + 1}.${format}`;
  }
}

function sentenceSection(sentence) {
  const section = document.getElementById("sentence").content.firstElementChild.cloneNode(true);
  section.querySelector("h2").textContent = sentence.tokens.join(" ");
  section.querySelector(".summary").textContent = [
    STATUS_TEXT[sentence.status] ?? sentence.status,
    `${sentence.ms.toFixed(1)} ms`,
    `${sentence.items} chart items`,
    `${sentence.filtered} of ${sentence.steps} steps filtered`,
  ].join(" · ");
  sentence.readings.forEach((reading, index) => {
    const button = document.createElement("button");
    const score = reading.score === null ? "" : ` (${reading.score.toFixed(1)})`;
    button.textContent = `${index === 0 ? "Best reading" : index + 1}${score}`;
    button.addEventListener("click", () => showReading(section, sentence, index));
    section.querySelector(".readings").append(button);
  });
  showReading(section, sentence, 0);
  return section;
}

async function parse() {
  if (submit.disabled) return;
  submit.disabled = true;
  say("Parsing…");
  try {
    const response = await fetch("explain", { method: "POST", body: text.value });
    const answer = await response.json();
    if (!response.ok) throw new Error(answer.error);
    sentences.replaceChildren(...answer.sentences.map(sentenceSection));
    say(answer.sentences.length === 0 ? "The text has no sentence." : "");
    // The address can be bookmarked, and the part after # stays in the browser.
    history.replaceState(null, "", `#${new URLSearchParams({ text: text.value })}`);
  } catch (error) {
    sentences.replaceChildren();
    say(`Could not parse: ${error.message}`, true);
  } finally {
    submit.disabled = false;
  }
}

function parseFromAddress() {
  text.value = new URLSearchParams(location.hash.slice(1)).get("text") ?? text.value;
  parse();
}

form.addEventListener("submit", (event) => {
  event.preventDefault();
  parse();
});
text.addEventListener("keydown", (event) => {
  if (event.key === "Enter" && !event.shiftKey && !event.isComposing) {
    event.preventDefault();
    form.requestSubmit();
  }
});
window.addEventListener("hashchange", parseFromAddress);
parseFromAddress();
