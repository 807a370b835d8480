// What was typed outlives an expired session and a change of commodity. It stays in this tab.
(() => {
  const user = document.body.dataset.user;
  const draft = JSON.parse(sessionStorage.getItem("draft"));
  if (!user) {
    // The form was sent, and the sign-in page came back in its place.
    if (draft) sessionStorage.setItem("draft", JSON.stringify({ ...draft, waiting: true }));
    return;
  }
  sessionStorage.removeItem("draft");
  const form = document.querySelector("main form[method=post]:has(input:not([type=hidden]), textarea)");
  if (!form) return;
  const fields = () =>
    [...form.elements].filter(
      (field) => field.name && !field.disabled && !["hidden", "password", "file", "submit"].includes(field.type),
    );
  const ticks = (field) => field.type === "checkbox" || field.type === "radio";
  const key = (field) => (ticks(field) ? `${field.name}=${field.value}` : field.name);
  const state = (field) => (ticks(field) ? field.checked : field.value);
  const first = new Map(fields().map((field) => [key(field), state(field)]));
  const keep = (kept, waiting) => {
    const typed = kept.map((field) => [key(field), state(field)]);
    const lots = Number(form.elements.lots?.value ?? 0);
    const address = waiting ? location.pathname : location.pathname + location.search;
    sessionStorage.setItem("draft", JSON.stringify({ user, address, lots, typed, waiting }));
  };

  if (draft?.waiting && draft.user === user && [location.pathname, location.pathname + location.search].includes(draft.address)) {
    const more = form.querySelector("button[name=resize][value=more]");
    for (let n = Number(form.elements.lots?.value); more && n < draft.lots; n += 1) more.click();
    const typed = new Map(draft.typed);
    for (const field of fields().filter((each) => typed.has(key(each)))) {
      const value = typed.get(key(field));
      if (ticks(field)) field.checked = value;
      else if (!field.options || [...field.options].some((option) => option.value === value)) field.value = value;
    }
    for (const kind of ["input", "change"]) form.dispatchEvent(new Event(kind));
  }

  form.addEventListener("submit", () => keep(fields(), false));
  for (const tab of document.querySelectorAll(".tabs a")) {
    // Gate checks and prices belong to one commodity, and so does what the form began with.
    const carried = (field) => state(field) !== first.get(key(field)) && !/^gate_|^market_price$|^confirmed$/.test(field.name);
    tab.addEventListener("click", () => keep(fields().filter(carried), true));
  }
  document.querySelector(".menu.user form")?.addEventListener("submit", () => sessionStorage.clear());
})();
