// What a chapter does besides show its text: the code switch, folds, wide things and large figures.
document.addEventListener("DOMContentLoaded", async () => {
  const all = (selector) => [...document.querySelectorAll(selector)];

  const toggle = document.querySelector(".code-switch");
  function showCode(shown) {
    for (const fold of all("details.code")) fold.open = shown;
    toggle.setAttribute("aria-pressed", shown);
    localStorage.setItem("code", shown ? "shown" : "");
  }
  toggle?.addEventListener("click", () => showCode(toggle.getAttribute("aria-pressed") !== "true"));
  if (toggle && localStorage.getItem("code")) showCode(true);

  // A link to a claim, or to anything in a fold, should land on something to read.
  function reveal() {
    const target = document.getElementById(decodeURIComponent(location.hash.slice(1)));
    const own = target?.querySelector(":scope > .evidence-fold");
    for (let fold = own ?? target?.closest("details"); fold; ) {
      fold.open = true;
      fold = fold.parentElement.closest("details");
    }
  }
  reveal();
  window.addEventListener("hashchange", reveal);

  // Whatever scrolls sideways says so, and can be scrolled by keyboard.
  const boxes = all("article :is(div.math, .claim dd, .pst-scrollable-table-container, div[tabindex]:has(> table))");
  const formulas = all("article span.math:not(table *, .claim dd *)");
  function markOverflow() {
    const room = (formula) => formula.closest("p, li, dd, div, h1, h2, h3").clientWidth;
    for (const formula of all(".overflows")) {
      formula.classList.remove("overflows", "scrolls");
      formula.removeAttribute("tabindex");
    }
    for (const box of boxes) box.classList.remove("scrolls");
    const long = formulas.filter((formula) => formula.offsetWidth > room(formula));
    for (const formula of long) formula.classList.add("overflows");
    const candidates = [...boxes, ...all(".overflows")];
    const wide = candidates.map((box) => box.scrollWidth > box.clientWidth + 1);
    candidates.forEach((box, i) => {
      box.classList.toggle("scrolls", wide[i]);
      if (wide[i]) box.tabIndex = 0;
    });
  }
  markOverflow();
  window.addEventListener("resize", markOverflow);
  // The code switch opens dozens of folds at once, and one look serves them all.
  let waiting;
  function markSoon() {
    cancelAnimationFrame(waiting);
    waiting = requestAnimationFrame(markOverflow);
  }
  document.addEventListener("toggle", markSoon, true);

  const viewer = document.createElement("dialog");
  viewer.className = "enlarged";
  viewer.innerHTML = `<button type="button">Close</button><div tabindex="0"></div>`;
  viewer.addEventListener("click", () => viewer.close());
  document.body.append(viewer);
  for (const image of all("article figure img")) {
    const { src, alt } = image;
    const className = image.matches(".drawing") ? "dark-light" : "";
    const enlarge = () => {
      viewer.lastChild.replaceChildren(Object.assign(new Image(), { src, alt, className }));
      viewer.showModal();
    };
    image.addEventListener("click", enlarge);
    image.closest("figure").querySelector(".enlarge")?.addEventListener("click", enlarge);
  }

  await document.fonts.ready;
  document.documentElement.dataset.typeset = "done";
});
