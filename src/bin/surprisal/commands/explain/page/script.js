"use strict";

// A radio button shows the panels that carry its value.
for (const radio of document.querySelectorAll(".switch input")) {
  const showPanel = () => {
    if (!radio.checked) return;
    for (const panel of document.querySelectorAll(`[data-${radio.name}]`)) {
      panel.hidden = panel.dataset[radio.name] !== radio.value;
    }
  };
  radio.addEventListener("change", showPanel);
  // A browser may restore the choice when it comes back to the page.
  addEventListener("pageshow", showPanel);
}

const stepper = document.getElementById("stepper");
if (stepper) {
  const position = document.getElementById("position");
  const tape = [...document.getElementById("tape").children];

  // The slider keeps the number within bounds.
  const show = (number) => {
    position.value = number;
    const at = position.valueAsNumber - 1;
    tape.forEach((cell, index) => {
      cell.className = index < at ? "done" : index === at ? "now" : "";
    });
    for (const frames of stepper.querySelectorAll(".frames")) {
      [...frames.children].forEach((frame, index) => (frame.hidden = index !== at));
    }
  };
  const move = (steps) => show(position.valueAsNumber + steps);

  position.addEventListener("input", () => move(0));
  addEventListener("pageshow", () => move(0));
  document.getElementById("back").addEventListener("click", () => move(-1));
  document.getElementById("forward").addEventListener("click", () => move(1));
  tape.forEach((cell, index) => cell.addEventListener("click", () => show(index + 1)));
  stepper.addEventListener("keydown", (event) => {
    const steps = { ArrowLeft: -1, ArrowRight: 1, Home: -tape.length, End: tape.length }[event.key];
    if (!steps || event.altKey || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    move(steps);
  });
}
