// Makes elements of the module's answers. A text only ever enters them as text.
"use strict";

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

function chip(label, onclick) {
  return element("button", { type: "button", onclick }, label);
}

/** Blocks of morphemes that no token reaches beyond, so that lines may wrap between them. */
function tokenBlocks({ morphemes, tokens }) {
  // The words that come from one character, such as ㍿, share a column.
  const words = morphemes.filter((it, i) => it.range_byte.end !== morphemes[i - 1]?.range_byte.end);
  const bars = tokens.map((token) => ({
    token,
    first: words.findIndex((word) => word.range_byte.end > token.start),
    last: words.findLastIndex((word) => word.range_byte.start < token.end),
  }));
  const blocks = [];
  for (let first = 0, last = 0; first < words.length; first = ++last) {
    const own = [];
    for (const bar of bars) {
      if (bar.first >= first && bar.first <= last) {
        own.push({ token: bar.token, first: bar.first - first, last: bar.last - first });
        last = Math.max(last, bar.last);
      }
    }
    blocks.push(tokenBlock(words.slice(first, last + 1), own));
  }
  return blocks;
}

/** The words, and under them each bar in the first row that has room, the shortest first. */
function tokenBlock(words, bars) {
  const cells = words.map((word) => {
    const reading = /\p{sc=Han}/u.test(word.surface) ? hiragana(word.reading ?? "") : "";
    return element("div", { className: "word" }, element("small", {}, reading), word.surface);
  });
  const rank = (bar) => (bar.token.kind === "morpheme" ? -1 : bar.last - bar.first);
  const rows = [];
  for (const bar of bars.sort((a, b) => rank(a) - rank(b))) {
    const hasRoom = (row) => row.every((it) => it.last < bar.first || bar.last < it.first);
    if (!rows.some(hasRoom)) rows.push([]);
    const row = rows.findIndex(hasRoom);
    rows[row].push(bar);
    const { kind, text } = bar.token;
    const box = element("div", { className: `token ${kind}`, title: say(kind) }, text);
    box.style.gridArea = `${row + 2} / ${bar.first + 1} / auto / ${bar.last + 2}`;
    cells.push(box);
  }
  return element("div", { className: "block" }, ...cells);
}

function hiragana(katakana) {
  return katakana.replace(/[ァ-ヶ]/g, (c) => String.fromCharCode(c.charCodeAt(0) - 0x60));
}

function morphemeRows({ morphemes }) {
  return morphemes.map((word, i) => {
    const tag = word.part_of_speech;
    const english = Object.entries(PARTS_OF_SPEECH).find(([start]) => tag.startsWith(start))?.[1];
    const [main, ...levels] = tag.split("-");
    const [brief, detail] = isJapanese() ? [main, levels.join("-")] : [english ?? "", tag];
    const about = element("td", {}, brief, " ", element("small", {}, detail));
    if (word.is_unknown) about.append(" ", element("em", {}, say("unknown")));
    const forms = [word.surface, word.reading ?? "", word.normalized_form, word.dictionary_form];
    const className = word.bunsetsu === morphemes[i - 1]?.bunsetsu ? "" : "bunsetsu";
    return element("tr", { className }, ...forms.map((it) => element("td", {}, it)), about);
  });
}

// The picture in the page's own colours.
const PICTURE_STYLE = `
  svg { display: block; height: auto }
  svg > rect:first-of-type { fill: none }
  text { fill: var(--ink); font-family: inherit }
  .label { fill: var(--soft) }
  .unknown { fill: none }
  .part, .or, .written { fill: var(--page) }
  .listed { fill: var(--listed) }
  .linked { fill: var(--accent) }
  .valley { fill: var(--alarm) }
  .morpheme { fill: var(--morpheme) }
  .linky { fill: var(--linky) }
  .locution { fill: var(--locution) }
  .name { fill: var(--name) }
  .namelike { fill: var(--namelike) }`;

/** For a shadow root, since an SVG's styles would apply to the whole page. */
function picture(source) {
  const image = new DOMParser().parseFromString(source, "image/svg+xml").documentElement;
  const width = image.getAttribute("width");
  // It shrinks to fit as long as it stays legible, and then scrolls.
  image.style.width = `clamp(${0.75 * width}px, 100%, ${width}px)`;
  return [image, element("style", {}, PICTURE_STYLE)];
}

function hitItems({ hits }) {
  return hits.map(({ pieces, score }) => {
    const marked = pieces.map((piece, i) => (i % 2 ? element("mark", {}, piece) : piece));
    const points = element("small", { title: say("score") }, score.toFixed(2));
    return element("li", {}, element("p", {}, ...marked), points);
  });
}

/** What a search box says above its hits. `choose` takes a query that was clicked. */
function offers(found, typed, documentCount, choose) {
  const row = (key, choices) => {
    const chips = choices.map(([label, query]) => chip(label, () => choose(query)));
    const properties = { className: `chips ${key}` };
    return chips.length ? [element("div", properties, element("span", {}, say(key)), ...chips)] : [];
  };
  const note = (text) => element("p", { className: "note" }, text);
  const completed = found.completions.map((it) => [it.text, typed.replace(/\S+\s*$/, () => it.text)]);
  const best = found.total > found.hits.length ? say("best", found.hits.length) : "";
  return [
    ...row("didYouMean", found.suggestions.slice(0, 3).map((it) => [it.query, it.query])),
    ...row("completions", completed.filter(([, query]) => query !== typed.trim())),
    note(say("found", found.total, documentCount) + best),
    ...(found.absent_words.length ? [note(say("absent", found.absent_words.join(" ")))] : []),
  ];
}
