"""axe-core's rules, without judging the same thing a thousand times on one page."""

from axe_playwright_python.sync_playwright import Axe

_SCRIPT = Axe().axe_script

# Most of a page's elements are the insides of formulas, which no rule concerns, and the tokens of
# code, whose looks depend only on their class and on whether they are folded.
_THIN = """() => {
  const formulas = [...document.querySelectorAll("mjx-math")];
  const sizes = formulas.map((e) => `width: ${e.offsetWidth}px; height: ${e.offsetHeight}px`);
  formulas.forEach((e, i) => { e.style.cssText = sizes[i]; e.replaceChildren(); });
  for (const math of document.querySelectorAll("math")) math.replaceChildren(math.textContent);
  const seen = new Set();
  for (const code of document.querySelectorAll("pre")) {
    const place = [".solution", ".code"].map((fold) => Boolean(code.closest(fold)));
    for (const token of code.querySelectorAll("span")) {
      const kind = [place, token.className, token.textContent.length > 1].join();
      if (seen.has(kind)) token.replaceWith(token.textContent);
      seen.add(kind);
    }
    code.normalize();
  }
}"""

# Texts of one colour and size, over the same backgrounds, have one contrast. So the first and last
# of each kind on a page stand for the rest, and a kind that has passed stands for itself on later
# pages. So does a kind of link among a kind of text. A text that axe cannot judge is tried once.
_RUN = """async ([rules, passed]) => {
  const grounds = new Map([[null, ""]]);
  function ground(e) {
    if (!grounds.has(e)) {
      const s = getComputedStyle(e);
      const own = [s.background, s.opacity, s.filter, s.mixBlendMode, s.position].join();
      const behind = ground(e.parentElement);
      const clear = s.backgroundColor === "rgba(0, 0, 0, 0)" && s.backgroundImage === "none";
      grounds.set(e, clear && own.endsWith(",1,none,normal,static") ? behind : behind + own);
    }
    return grounds.get(e);
  }
  function text(e) {
    const s = getComputedStyle(e);
    return [s.color, s.fontSize, s.fontWeight, s.textShadow, s.visibility, ground(e)].join();
  }
  function link(e) {
    const s = getComputedStyle(e);
    const own = [text(e), s.textDecoration, s.font, s.border, s.outline].join();
    return s.display.startsWith("inline") ? own + link(e.parentElement) : own;
  }
  const known = new Set(passed);
  const kinds = new Map();
  const hasText = (e) => [...e.childNodes].some((n) => n.nodeType === 3 && /\\w\\w/.test(n.data));
  for (const e of document.querySelectorAll("body :not(mjx-container *)")) {
    if (!(e.value || hasText(e)) || !e.checkVisibility()) continue;
    const kind = text(e);
    if (!known.has(kind)) kinds.set(kind, [kinds.get(kind)?.[0] ?? e, e]);
  }
  const chosen = new Set([...kinds.values()].flat());
  const itself = (e) => text(e) + e.outerHTML;
  const sampled = {
    "color-contrast": { kind: text, due: (e) => chosen.has(e) && !known.has(itself(e)) },
    "link-in-text-block": { kind: link, due: (e) => !known.has(link(e)) },
  };
  for (const [id, { due }] of Object.entries(sampled)) {
    const usual = ((window.usual ??= {})[id] ??= axe.utils.getRule(id).matches);
    axe.configure({ rules: [{ id, matches: (e, node) => due(e) && usual(e, node) }] });
  }

  const runOnly = rules ?? axe.getRules().map(({ ruleId }) => axe.utils.getRule(ruleId))
    .filter(({ enabled, tags }) => enabled && !/experimental|deprecated/.test(tags))
    .filter(({ impact }) => impact !== "minor" && impact !== "moderate")
    .map(({ id }) => id);
  // axe's preloading would request style sheets from the wrong folder.
  const options = { runOnly, preload: false, selectors: false, reporter: "kinds" };
  axe.addReporter("kinds", (results, _, done) => done(results));
  const results = await axe.run(options);
  const of = (outcome, kind) => results.filter(({ id }) => id in sampled)
    .flatMap((rule) => rule[outcome]
      .map(({ node }) => (kind ?? sampled[rule.id].kind)(node.element)));
  const failed = of("violations");
  return [
    results.filter(({ violations }) => violations.length).map(({ id, violations }) =>
      [id, violations.slice(0, 3).map(({ node }) => node.element.outerHTML.slice(0, 120))]),
    [...of("passes").filter((kind) => !failed.includes(kind)), ...of("incomplete", itself)],
  ];
}"""
_passed = set()


def _load(page):
    if not page.evaluate("'axe' in window"):
        page.evaluate(_THIN)
        page.evaluate(_SCRIPT)


def all_violations(page, selector):
    """Of any rule, by any element in a part of the page."""
    _load(page)
    run = "(part) => axe.run(part, { resultTypes: ['violations'], preload: false })"
    return [(v["id"], v["nodes"][0]["html"]) for v in page.evaluate(run, selector)["violations"]]


def serious_violations(page, rules=None):
    _load(page)
    violations, passed = page.evaluate(_RUN, [rules, [*_passed]])
    _passed.update(passed)
    return violations
