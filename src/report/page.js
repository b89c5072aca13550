"use strict";

// An event starts with the process that it changes, and whether that process's rule then allows a move. After that:
//   nothing                  a step to the next round
//   "jump", round            a jump
//   "halt" or "restart"
//   round, sender, [how]     a delivery; `how` is "resent", "forged" or "dropped"
const isMove = (event) => event.length === 2 || event[2] === "jump";

function stateAfter(run, count, process) {
  const state = {round: 1, heard: new Map(), accepted: run.initial[process - 1], halted: false};
  for (const [who, accepted, what, which, how] of run.events.slice(0, count)) {
    if (who !== process) continue;
    state.accepted = accepted;
    if (what === undefined) state.round++;
    else if (what === "jump") state.round = which;
    else if (what === "halt") state.halted = true;
    else if (what === "restart") state.heard.forEach((set) => set.forEach((k) => k === process || set.delete(k)));
    else if (how !== "dropped") state.heard.set(what, (state.heard.get(what) || new Set()).add(which));
  }
  return state;
}

function describeState(run, count, process) {
  if (run.byzantine.includes(process)) return `Process ${process} is Byzantine. It has no round and no rule.`;
  const state = stateAfter(run, count, process);
  if (state.halted) return `Process ${process} has halted in round ${state.round}.`;
  const stuck = count === run.events.length && run.blocked.includes(process);
  const answer = state.accepted ? "accepts" : "rejects";
  const lines = [`Process ${process} is in round ${state.round}. Its rule ${answer} this state.` +
                 (stuck ? " Nothing more can release it." : "")];
  const last = Math.max(state.round, ...state.heard.keys());
  for (let round = Math.max(1, state.round - 5); round <= last; round++) {
    const senders = [...(state.heard.get(round) || [])].sort((a, b) => a - b);
    lines.push(`round ${round}: ${senders.length} of ${run.initial.length}: ${senders.join(" ")}`);
  }
  return lines.join("\n");
}

function happening([who, , what, which, how]) {
  if (what === undefined) return `process ${who} changes round`;
  if (what === "jump") return `process ${who} jumps to round ${which}`;
  if (what === "halt") return `process ${who} halts`;
  if (what === "restart") return `process ${who} restarts, and forgets what it has from others`;
  if (how === "dropped") return `the round-${what} message from ${which} is dropped by the buffer of ${who}`;
  return `${how ? "a " + how : "the"} round-${what} message from ${which} reaches ${who}`;
}

function describeEvent(run, count) {
  if (count === 0) return `Start, before all ${run.events.length} events.`;
  let text = `Event ${count} of ${run.events.length}: ${happening(run.events[count - 1])}.`;
  if (run.loop !== null && count > run.loop) text += ` Events ${run.loop + 1} to ${run.events.length} repeat for ever.`;
  if (run.deadlock && count === run.events.length) text += " The whole system has stopped.";
  return text;
}

for (const stepper of document.querySelectorAll(".stepper")) {
  const run = JSON.parse(stepper.dataset.run);
  const find = (selector) => stepper.querySelector(selector);
  const slider = find("input");
  const choice = find("select");
  const shapes = stepper.closest("section").querySelectorAll("[data-e]");
  const show = (wanted) => {
    slider.value = wanted;
    const count = Number(slider.value);
    for (const shape of shapes) {
      shape.classList.toggle("future", Number(shape.dataset.e) > count);
      shape.classList.toggle("current", count > 0 && count < run.events.length && Number(shape.dataset.e) === count);
    }
    find(".event").textContent = describeEvent(run, count);
    find(".state").textContent = describeState(run, count, Number(choice.value));
  };
  run.initial.forEach((_, index) => choice.add(new Option(index + 1)));
  choice.value = run.blocked[0] || 1;
  slider.max = run.events.length;
  slider.oninput = choice.onchange = () => show(slider.value);
  find(".back").onclick = () => show(Number(slider.value) - 1);
  find(".forward").onclick = () => show(Number(slider.value) + 1);
  find(".move").onclick = () => {
    const next = run.events.findIndex((event, index) => index >= slider.value && isMove(event));
    show(next < 0 ? run.events.length : next + 1);
  };
  show(run.events.length);
}
