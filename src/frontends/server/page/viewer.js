import { drawArcs } from "./arcs.js";
import { Zoom } from "./zoom.js";

const MEDIA_TYPES = { xml: "application/xml", svg: "image/svg+xml", conllu: "text/plain" };
const STATUS_TEXT = {
  full: "Full parse",
  fragments: "No analysis spans the sentence: these are its best fragments",
  timeout: "Out of time: these are the best fragments found",
  refused: "Not parsed: the sentence is past a limit",
};

const GENERATION_TEXT = {
  full: "What the grammar generates from the best reading, with its agreement corrected:",
  relaxed: "The grammar generates the best reading only with relaxations:",
  fragments: "The grammar cannot generate the best reading whole, so its parts are joined:",
  timeout: "Out of time: the parts that were generated are joined:",
};
const PARAPHRASE_COUNT = 6;
// The relaxations for which a correction is shown at once.
const CORRECTED = ["agreement", "auxiliary", "gender", "inflection", "case", "reflexive"];

const DRAWINGS = {
  lassy: (reading) => new DOMParser().parseFromString(reading.svg, MEDIA_TYPES.svg).documentElement,
  ud: (reading) => drawArcs(reading.conllu),
};

const form = document.getElementById("form");
const text = document.getElementById("text");
const submit = document.getElementById("submit");
const message = document.getElementById("message");
const sentences = document.getElementById("sentences");

let panels = [];
// A new sentence gets the kind of tree that was chosen last.
let lastView = "lassy";

function say(words, isError = false) {
  message.textContent = words;
  message.classList.toggle("error", isError);
}

function element(name, ...children) {
  const made = document.createElement(name);
  made.append(...children);
  return made;
}

async function post(address, body) {
  const response = await fetch(address, { method: "POST", body });
  const answer = await response.json();
  if (!response.ok) throw new Error(answer.error);
  return answer.sentences;
}

function press(buttons, isPressed) {
  buttons.forEach((button, index) => button.setAttribute("aria-pressed", isPressed(button, index)));
}

// The tokens, with the entities marked and the relaxed spans underlined. The two may overlap in any way.
function markedTokens({ tokens, entities }, relaxed) {
  const heading = document.createDocumentFragment();
  let mark = null;
  tokens.forEach((form, position) => {
    const covers = (span) => span.begin <= position && position < span.end;
    const token = element("span", form);
    const names = relaxed.filter(covers).map((span) => span.name);
    if (names.length > 0) Object.assign(token, { className: "relaxed", title: `Relaxed: ${names.join(", ")}` });
    const entity = entities.find(covers);
    if (entity && entity.begin < position) {
      mark.append(" ", token);
    } else if (entity) {
      mark = element("mark", token);
      mark.dataset.class = entity.class;
      heading.append(" ", mark);
    } else {
      heading.append(" ", token);
    }
  });
  return heading;
}

// One sentence on the page, with the reading and the kind of tree that it shows.
class Panel {
  constructor(sentence) {
    this.sentence = sentence;
    this.section = document.getElementById("sentence").content.firstElementChild.cloneNode(true);
    this.zoom = new Zoom(this.part(".tree"), this.part(".zoom"));
    this.index = 0;
    this.view = lastView;
    this.part(".summary").textContent = [
      STATUS_TEXT[sentence.status] ?? sentence.status,
      `${sentence.ms.toFixed(1)} ms`,
      `${sentence.items} chart items`,
      `${sentence.filtered} of ${sentence.steps} steps filtered`,
    ].join(" · ");
    sentence.readings.forEach((reading, index) => {
      const score = reading.score === null ? "" : ` (${reading.score.toFixed(1)})`;
      const button = element("button", `${index === 0 ? "Best reading" : index + 1}${score}`);
      button.addEventListener("click", () => {
        this.index = index;
        this.show();
      });
      this.part(".readings").append(button);
    });
    for (const button of this.parts(".views button")) {
      button.addEventListener("click", () => {
        this.view = lastView = button.dataset.view;
        this.show();
        this.zoom.fit();
      });
    }
    const paraphrases = this.part(".paraphrases");
    paraphrases.addEventListener("toggle", () => {
      // After a failure, opening the panel again tries again.
      if (paraphrases.open && !this.part(".paraphrases li")) this.paraphrase();
    });
    paraphrases.open = sentence.relaxed.some(({ name }) => CORRECTED.includes(name));
  }

  async paraphrase() {
    const status = this.part(".paraphrases p");
    // A bare bracket would be read as an annotation.
    const tokens = this.sentence.tokens.map((token) => token.replace(/^\\*[[\]]$/, "\\$&"));
    status.textContent = "Generating…";
    try {
      const [answer] = await post(`paraphrase?input=tokens&n_best=${PARAPHRASE_COUNT}`, `1|${tokens.join(" ")}`);
      status.textContent = GENERATION_TEXT[answer.status] ?? answer.status;
      this.part(".paraphrases ol").replaceChildren(...answer.paraphrases.map((line) => element("li", line)));
    } catch (error) {
      status.textContent = `Could not generate: ${error.message}`;
    }
  }

  part(selector) {
    return this.section.querySelector(selector);
  }

  parts(selector) {
    return this.section.querySelectorAll(selector);
  }

  show() {
    const { tokens, readings, key } = this.sentence;
    const reading = readings[this.index];
    const describe = ({ name, begin, end }) =>
      element("li", "Relaxed ", element("b", name.replaceAll("_", " ")), `: ${tokens.slice(begin, end).join(" ")}`);
    this.part("h2").replaceChildren(markedTokens(this.sentence, reading.relaxed));
    this.part(".relaxations").replaceChildren(...reading.relaxed.map(describe));
    this.part(".derivation").textContent = reading.derivation || "None.";
    this.part(".splines").textContent = reading.splines.join("\n") || "None.";
    press(this.parts(".readings button"), (_, index) => index === this.index);
    press(this.parts(".views button"), (button) => button.dataset.view === this.view);
    for (const link of this.parts(".downloads a")) {
      const format = link.dataset.format;
      link.href = `data:${MEDIA_TYPES[format]};charset=utf-8,${encodeURIComponent(reading[format])}`;
      link.download = `${key}-${this.index + 1}.${format}`;
    }
    this.zoom.show(DRAWINGS[this.view](reading));
  }
}

function showSentences(parsed) {
  panels = parsed.map((sentence) => new Panel(sentence));
  // A drawing can be fitted only once its frame is on the page.
  sentences.replaceChildren(...panels.map((panel) => panel.section));
  panels.forEach((panel) => panel.show());
}

async function parse() {
  if (submit.disabled) return;
  submit.disabled = true;
  say("Parsing…");
  try {
    const parsed = await post("explain", text.value);
    showSentences(parsed);
    say(parsed.length === 0 ? "The text has no sentence." : "");
    // The address can be bookmarked, and the part after # stays in the browser.
    history.replaceState(null, "", `#${new URLSearchParams({ text: text.value })}`);
  } catch (error) {
    showSentences([]);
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
window.addEventListener("resize", () => panels.forEach((panel) => panel.zoom.update()));
window.addEventListener("hashchange", parseFromAddress);
parseFromAddress();
