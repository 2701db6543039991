// Draws a CoNLL-U sentence as words in a row, with an arrow from each head to its dependents.

const SVG = "http://www.w3.org/2000/svg";
const MARGIN = 20;
const LEVEL_HEIGHT = 26;
const LINE_HEIGHT = 16;
// Generous for 13-pixel text.
const CHARACTER_WIDTH = 8;
// An arrow leaves its head this far from the middle, clear of the one that arrives there.
const DEPARTURE = 7;
const CORNER = 10;

function add(parent, name, attributes, text = "") {
  const element = document.createElementNS(SVG, name);
  for (const [attribute, value] of Object.entries(attributes)) element.setAttribute(attribute, value);
  element.textContent = text;
  parent?.append(element);
  return element;
}

function readWords(conllu) {
  const rows = conllu.split("\n").filter((line) => /^\d+\t/.test(line));
  return rows.map((row, position) => {
    const [, form, , wordClass, , , head, relation] = row.split("\t");
    return { position, form, wordClass, relation, head: head === "0" ? null : head - 1 };
  });
}

// Gives each word the `x` of its middle, and returns the width of the row.
function placeWords(words) {
  let right = MARGIN;
  for (const word of words) {
    const width = (Math.max(word.form.length, word.wordClass.length, word.relation.length) + 2) * CHARACTER_WIDTH;
    word.x = right + width / 2;
    right += width;
  }
  return right + MARGIN;
}

// Gives each arrow the `level` above all shorter ones that it spans, and returns the highest.
function stackArrows(words) {
  const length = (word) => Math.abs(word.head - word.position);
  const highestInGap = words.map(() => 0);
  for (const word of words.filter((word) => word.head !== null).sort((a, b) => length(a) - length(b))) {
    const gaps = [Math.min(word.head, word.position), Math.max(word.head, word.position)];
    word.level = 1 + Math.max(0, ...highestInGap.slice(...gaps));
    highestInGap.fill(word.level, ...gaps);
  }
  return Math.max(0, ...highestInGap);
}

function drawArrow(drawing, word, head, baseline, top) {
  let labelX = word.x;
  let path = `M${word.x} ${top}`;
  if (head) {
    const direction = Math.sign(word.x - head.x);
    const [start, turn] = [head.x + direction * DEPARTURE, direction * CORNER];
    path = `M${start} ${baseline}V${top + CORNER}q0 ${-CORNER} ${turn} ${-CORNER}`;
    path += `H${word.x - turn}q${turn} 0 ${turn} ${CORNER}`;
    labelX = (start + word.x) / 2;
  }
  add(drawing, "path", { d: `${path}V${baseline - 2}`, class: "arrow" });
  add(drawing, "path", { d: `M${word.x} ${baseline}l-3.5 -7h7z`, class: "arrowhead" });
  add(drawing, "text", { x: labelX, y: top - 4, class: "relation" }, word.relation);
}

export function drawArcs(conllu) {
  const words = readWords(conllu);
  const width = placeWords(words);
  const rootLevel = stackArrows(words) + 1;
  const baseline = MARGIN + LINE_HEIGHT + rootLevel * LEVEL_HEIGHT;
  const drawing = add(null, "svg", { viewBox: `0 0 ${width} ${baseline + 2 * LINE_HEIGHT + MARGIN}`, class: "arcs" });
  for (const word of words) {
    drawArrow(drawing, word, words[word.head], baseline, baseline - (word.level ?? rootLevel) * LEVEL_HEIGHT);
    add(drawing, "text", { x: word.x, y: baseline + LINE_HEIGHT, class: "form" }, word.form);
    add(drawing, "text", { x: word.x, y: baseline + 2 * LINE_HEIGHT, class: "word-class" }, word.wordClass);
  }
  return drawing;
}
