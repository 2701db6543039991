// A drawing that fits the window, and that can be zoomed and dragged.

const STEP = 1.25;
const LARGEST_SCALE = 4;
// The part of the window's height that a drawing may take.
const HEIGHT_SHARE = 0.8;
// Pixels of wheel movement that zoom by a factor of e.
const WHEEL_PIXELS = 300;

export class Zoom {
  #frame;
  #controls;
  #drawing = null;
  #size = { width: 1, height: 1 };
  // Null while the drawing follows the size of the window.
  #chosenScale = null;

  constructor(frame, controls) {
    this.#frame = frame;
    this.#controls = controls;
    const actions = {
      out: () => this.#zoomTo(this.#scale / STEP),
      in: () => this.#zoomTo(this.#scale * STEP),
      actual: () => this.#zoomTo(1),
      fit: () => this.fit(),
    };
    for (const button of controls.querySelectorAll("[data-zoom]")) {
      button.addEventListener("click", actions[button.dataset.zoom]);
    }
    frame.addEventListener("keydown", (event) => {
      const action = { "+": actions.in, "=": actions.in, "-": actions.out, 0: actions.fit }[event.key];
      if (!event.ctrlKey && !event.metaKey) action?.();
    });
    // A pinch on a touchpad also arrives as a wheel event with Ctrl.
    frame.addEventListener("wheel", (event) => {
      if (!event.ctrlKey && !event.metaKey) return;
      event.preventDefault();
      const { left, top } = frame.getBoundingClientRect();
      this.#zoomTo(this.#scale * Math.exp(-event.deltaY / WHEEL_PIXELS), event.clientX - left, event.clientY - top);
    }, { passive: false });
    frame.addEventListener("pointermove", (event) => {
      if (event.pointerType === "mouse" && event.buttons === 1) frame.scrollBy(-event.movementX, -event.movementY);
    });
  }

  show(drawing) {
    this.#drawing = drawing;
    this.#size = { width: drawing.viewBox.baseVal.width, height: drawing.viewBox.baseVal.height };
    this.#frame.replaceChildren(drawing);
    this.update();
  }

  fit() {
    this.#chosenScale = null;
    this.update();
  }

  // To be called when the window changes size.
  update() {
    const scale = this.#scale;
    this.#frame.style.maxHeight = `${Math.ceil(innerHeight * HEIGHT_SHARE)}px`;
    this.#drawing.setAttribute("width", Math.floor(this.#size.width * scale));
    this.#drawing.setAttribute("height", Math.floor(this.#size.height * scale));
    this.#controls.querySelector('[data-zoom="actual"]').textContent = `${Math.round(scale * 100)}%`;
    this.#controls.querySelector('[data-zoom="fit"]').setAttribute("aria-pressed", this.#chosenScale === null);
  }

  get #fittingScale() {
    return Math.min(1, this.#frame.offsetWidth / this.#size.width, (innerHeight * HEIGHT_SHARE) / this.#size.height);
  }

  get #scale() {
    return this.#chosenScale ?? this.#fittingScale;
  }

  // The point at (x, y) in the frame stays where it is.
  #zoomTo(scale, x = this.#frame.clientWidth / 2, y = this.#frame.clientHeight / 2) {
    const frame = this.#frame.getBoundingClientRect();
    const before = this.#drawing.getBoundingClientRect();
    this.#chosenScale = Math.min(Math.max(scale, this.#fittingScale), LARGEST_SCALE);
    this.update();
    const after = this.#drawing.getBoundingClientRect();
    const [pointX, pointY] = [frame.left + x, frame.top + y];
    const growth = after.width / before.width;
    this.#frame.scrollBy(
      after.left + (pointX - before.left) * growth - pointX,
      after.top + (pointY - before.top) * growth - pointY,
    );
  }
}
