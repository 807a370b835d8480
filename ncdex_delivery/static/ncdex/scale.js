// Shows each lot's net weight as it is typed. The server works out every figure that is kept.
(() => {
  const form = document.querySelector("input[data-package]")?.form;
  if (!form) return;
  const words = document.getElementById("scale-words").dataset;
  const say = (name, ...values) => words[name].replace(/\{(\d)\}/g, (_, n) => values[n]);
  const ZEROS = [0x966, 0x9e6, 0xa66, 0xae6, 0xb66, 0xbe6, 0xc66, 0xce6, 0xd66];
  const latin = (text) =>
    text.replace(/\p{Nd}/gu, (digit) => {
      const zero = ZEROS.findLast((start) => start <= digit.codePointAt(0));
      return zero ? digit.codePointAt(0) - zero : digit;
    });
  // Whole grams, so that sums are exact. Null is blank, and NaN is not a figure.
  const grams = (typed) => {
    let text = latin(typed ?? "").trim();
    if (!text) return null;
    text = /^[1-9]\d{0,2}(,\d{2,3})*,\d{3}(\.\d*)?$/.test(text) ? text.replaceAll(",", "") : text.replace(",", ".");
    const parts = /^(\d*)(?:\.(\d{0,3}))?$/.exec(text);
    return parts ? Number(parts[1]) * 1000 + Number((parts[2] ?? "").padEnd(3, "0")) : NaN;
  };
  const read = (name) => grams(form.elements[name]?.value);
  const kg = (weight, places = 3) =>
    `${(weight / 1000).toLocaleString("en-IN", { maximumFractionDigits: places })} kg`;
  const prefix = (lot) => lot.name.replace(/packaging_kg$/, "");

  const describe = (lot, weighed) => {
    const { package: name, usual, low, high, book } = lot.dataset;
    const net = weighed === null ? NaN : weighed - (grams(lot.value) ?? 0);
    const packages = read(`${prefix(lot)}packages`) / 1000;
    const said = [say("net", Number.isNaN(net) ? "—" : kg(net))];
    let tone = net <= 0 ? "error" : "";
    if (net > 0 && packages > 0) {
      const times = net / packages / grams(usual);
      const each = say("each", kg(net / packages, 1), words[name] ?? name);
      said.push(usual ? `${each} ${say("usual", usual)}` : each);
      if (usual && (times < 0.1 || times > 10)) tone = "error";
    }
    if (low) {
      const within = net >= grams(low) && net <= grams(high);
      said.push(say(net > 0 ? (within ? "within" : "outside") : "range", kg(grams(low)), kg(grams(high))));
      if (net > 0) tone ||= within ? "success" : "warning";
    }
    if (book) said.push(say("left", kg(grams(book))));
    return [said.join(" · "), tone];
  };

  const outputOf = (fields) => fields.querySelector("output") ?? fields.appendChild(document.createElement("output"));
  const show = () => {
    const lots = [...form.querySelectorAll("input[data-package]")];
    const outputs = lots.map((lot) => outputOf(lot.closest(".fields")));
    const given = lots.map((lot) => read(`${prefix(lot)}weighed_kg`));
    const [gross, tare] = [read("gross_kg"), read("tare_kg")];
    const known = gross !== null && tare !== null && given.filter((each) => each === null).length === 1;
    const rest = known ? given.reduce((left, each) => left - (each ?? 0), gross - tare - (read("others_kg") ?? 0)) : null;
    lots.forEach((lot, n) => {
      const [text, tone] = describe(lot, given[n] ?? rest);
      Object.assign(outputs[n], { textContent: text, className: `notice ${tone}` });
    });
  };
  form.addEventListener("input", show);
  show();
})();
