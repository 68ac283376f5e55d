// Puts the faults in order by the words typed. Each carries the words that lead to it (reporting/fault_words.py).

(() => {
  const IDLE = new Set("a an and are at be by for from has in is it its not of on or the to with".split(" "));
  const ENDING = /^(.?(ed|ing)|e?s|d|y|age|ly)$/;

  function wordsOf(text) {
    const plain = text.toLowerCase().normalize("NFKD").replace(/['’\u0300-\u036f]/g, "").normalize("NFC");
    const joined = [...plain.matchAll(/(\p{L}+)[-/](\p{L}+)/gu)].map((parts) => parts[1] + parts[2]);
    const words = plain.match(/[\u0e00-\u0eff\u3040-\u30ff\u3400-\u9fff]|\d+|[\p{L}\p{M}]+/gu) ?? [];
    return [...words, ...joined].filter((word) => !IDLE.has(word));
  }

  // Whether one letter was left out, added, mistyped or swapped with the next.
  function isSlip(typed, known) {
    let at = 0;
    while (at < typed.length && typed[at] === known[at]) at += 1;
    const sameAfter = (a, b) => typed.slice(at + a) === known.slice(at + b);
    const swapped = typed[at] === known[at + 1] && typed[at + 1] === known[at] && sameAfter(2, 2);
    return typed.length > 4 && at > 0 && (swapped || sameAfter(1, 1) || sameAfter(1, 0) || sameAfter(0, 1));
  }

  function likeness(typed, known) {
    const inflects = (root) => root.length > 2 && typed.startsWith(root) && ENDING.test(typed.slice(root.length));
    if (typed === known || inflects(known) || (typed.endsWith("ing") && inflects(known.replace(/e$/, "")))) return 1;
    return typed.length > 1 && known.startsWith(typed) ? 0.8 : 0; // still being typed
  }

  // A word counts for more, the fewer faults it leads to.
  function scores(typed, faults) {
    const by = (compare) => faults.map(({ words }) => Math.max(0, ...words.map(([known, weight]) => weight * compare(typed, known))));
    let found = by(likeness);
    if (!found.some(Boolean)) found = by(isSlip);
    const rarity = Math.log(1 + faults.length / (found.filter(Boolean).length || 1));
    return found.map((score) => score && (2 + score) * rarity);
  }

  function search(box, text) {
    box.faults ??= [...box.querySelectorAll("[data-words]")].map((label) => ({ label, words: Object.entries(JSON.parse(label.dataset.words)) }));
    const typed = wordsOf(text);
    const byWord = typed.map((word) => scores(word, box.faults));
    const ranked = box.faults.map(({ label }, place) => ({ label, score: byWord.reduce((sum, each) => sum + each[place], 0) }));
    ranked.sort((a, b) => b.score - a.score);
    const matches = ranked.filter(({ score }) => score).length;
    for (const { label, score } of ranked) label.hidden = matches > 0 && !score && !label.control.checked;
    const list = box.querySelector(".scrolls");
    list.prepend(...ranked.map(({ label }) => label));
    list.scrollTop = 0;
    const said = matches ? `${matches} found. Choose the one that fits.` : "Nothing matches. Choose from the list, or send it in your own words.";
    box.querySelector("[data-matches]").textContent = typed.length ? said : "";
  }

  document.addEventListener("input", ({ target }) => {
    if (target.name === "words") search(target.closest("[data-fault-search]"), target.value);
  });
  document.addEventListener("keydown", (event) => {
    if (event.target.name !== "words" || event.key !== "Enter") return;
    event.preventDefault(); // a keyboard's search key must not send the report
    event.target.closest("[data-fault-search]").querySelector("label:not([hidden]) input").focus();
  });
  document.addEventListener("reset", ({ target }) => {
    for (const box of target.querySelectorAll("[data-fault-search]")) search(box, "");
  });
})();
