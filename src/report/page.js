"use strict";

// An event is [process, accepted] for a round change, or [process, accepted, round, sender] for a delivery.
function stateAfter(run, count, process) {
  const state = {round: 1, heard: new Map(), accepted: run.initial[process - 1]};
  for (const [who, accepted, round, sender] of run.events.slice(0, count)) {
    if (who !== process) continue;
    state.accepted = accepted;
    if (round === undefined) state.round++;
    else state.heard.set(round, [...(state.heard.get(round) || []), sender]);
  }
  return state;
}

function describeState(run, count, process) {
  const state = stateAfter(run, count, process);
  const stuck = count === run.events.length && run.blocked.includes(process);
  const answer = state.accepted ? "accepts" : "rejects";
  const lines = [`Process ${process} is in round ${state.round}. Its rule ${answer} this state.` +
                 (stuck ? " Nothing more can release it." : "")];
  const last = Math.max(state.round, ...state.heard.keys());
  for (let round = Math.max(1, state.round - 5); round <= last; round++) {
    const senders = (state.heard.get(round) || []).sort((a, b) => a - b);
    lines.push(`round ${round}: ${senders.length} of ${run.initial.length}: ${senders.join(" ")}`);
  }
  return lines.join("\n");
}

function describeEvent(run, count) {
  if (count === 0) return `Start, before all ${run.events.length} events.`;
  const [who, , round, sender] = run.events[count - 1];
  const what = round === undefined ? `process ${who} changes round`
                                   : `the round-${round} message from ${sender} reaches ${who}`;
  return `Event ${count} of ${run.events.length}: ${what}.`;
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
    const next = run.events.findIndex((event, index) => index >= slider.value && event.length === 2);
    show(next < 0 ? run.events.length : next + 1);
  };
  show(run.events.length);
}
