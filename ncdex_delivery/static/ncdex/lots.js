// Adds and removes a form's lots in place. Without it, the same buttons ask the server.
(() => {
  const more = document.querySelector("button[name=resize][value=more]");
  if (!more) return;
  const form = more.form;
  const fewer = form.querySelector("button[name=resize][value=fewer]");
  const count = form.elements.lots;
  const group = (n) => form.querySelector(`[name^=lot${n}_]`).closest("fieldset.group");
  const settle = () => {
    const several = Number(count.value) > 1;
    fewer.hidden = !several;
    more.hidden = Number(count.value) >= Number(more.dataset.most);
    for (const share of form.querySelectorAll("[data-share]")) {
      share.closest(".field").hidden = !several && !share.value;
    }
    form.dispatchEvent(new Event("input"));
  };

  more.addEventListener("click", (event) => {
    event.preventDefault();
    const n = Number(count.value);
    const copy = group(n - 1).cloneNode(true);
    for (const old of copy.querySelectorAll("output, .errorlist")) old.remove();
    for (const element of copy.querySelectorAll("*")) {
      element.classList.remove("invalid");
      element.removeAttribute("aria-invalid");
      for (const { name, value } of [...element.attributes].filter((each) => each.name !== "value")) {
        element.setAttribute(name, value.replaceAll(`lot${n - 1}_`, `lot${n}_`));
      }
    }
    // Bags, packaging and stack are usually as before. A weight never is.
    for (const own of copy.querySelectorAll("[name$=_weighed_kg], [name$=_marks]")) own.value = "";
    const legend = copy.querySelector("legend");
    legend.textContent = legend.textContent.replace(/\d+/, n + 1);
    group(n - 1).after(copy);
    count.value = n + 1;
    settle();
    copy.querySelector("input").focus();
  });
  fewer.addEventListener("click", (event) => {
    event.preventDefault();
    count.value -= 1;
    group(count.value).remove();
    settle();
    more.focus();
  });
  settle();
})();
