// Conveniences only: every page works without this file.
const closeMenus = (except) => {
  for (const menu of document.querySelectorAll("details.menu[open]")) {
    if (!menu.contains(except)) menu.open = false;
  }
};
document.addEventListener("click", (event) => {
  closeMenus(event.target);
});
document.addEventListener("keydown", (event) => {
  if (event.key === "Escape") closeMenus(null);
});
document.querySelector("[role=alert]")?.focus();

// On a phone the filters would fill the first screen.
if (matchMedia("(max-width: 56rem)").matches) {
  for (const filters of document.querySelectorAll("[data-folds]")) filters.open = false;
}

// A table's cells carry their headings, so that a narrow screen can show each row as a card.
for (const table of document.querySelectorAll("main table:not(.steps, .cards)")) {
  const headings = [...(table.tHead?.rows[0]?.cells ?? [])].map((cell) => cell.textContent.trim());
  if (headings.length < 4) continue;
  table.classList.add("cards");
  for (const row of table.querySelectorAll("tbody tr, tfoot tr")) {
    let column = 0;
    for (const cell of row.cells) {
      cell.dataset.label = cell.colSpan > 1 ? "" : headings[column];
      column += cell.colSpan;
    }
  }
}

for (const all of document.querySelectorAll("[data-tick-all]")) {
  const form = all.form;
  const boxes = [...form.querySelectorAll("input[type=checkbox][name=rows]")];
  const count = () => {
    const ticked = boxes.filter((box) => box.checked).length;
    all.checked = ticked === boxes.length;
    all.indeterminate = ticked > 0 && !all.checked;
    form.querySelector("[data-tick-count]").textContent = `✓ ${ticked} / ${boxes.length}`;
    for (const button of form.querySelectorAll("[data-needs-ticks] button")) button.disabled = !ticked;
  };
  all.addEventListener("input", () => boxes.forEach((box) => (box.checked = all.checked)));
  form.addEventListener("change", count);
  count();
}

// A hand-held reader ends a seal's number with Enter, which must not send the whole batch.
document.addEventListener("keydown", (event) => {
  if (event.key === "Enter" && event.target.matches("td input[name^=seals-]")) {
    event.preventDefault();
    event.target.value += " ";
  }
  if (event.key === "/" && !event.target.matches("input, textarea, select")) {
    event.preventDefault();
    document.querySelector(".search input")?.focus();
  }
});

for (const input of document.querySelectorAll("input[data-search]")) {
  let timer;
  input.addEventListener("input", () => {
    clearTimeout(timer);
    timer = setTimeout(async () => {
      const asked = input.value;
      const answer = await fetch(`${input.dataset.search}?${new URLSearchParams({ q: asked })}`);
      if (!answer.ok || answer.redirected || asked !== input.value) return;
      const { matches } = await answer.json();
      input.list.replaceChildren(...matches.map(([client, member]) => new Option(member, client)));
    }, 150);
  });
}
