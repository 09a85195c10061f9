// Ties the controls to the module. The address may give `text`, `q`, `edition` and `lang`.
"use strict";

const MAX_SHOWN_CHARS = 1000;
const INDEXING_DELAY_MS = 200;

const $ = (id) => document.getElementById(id);
const pictureRoot = $("picture").attachShadow({ mode: "open" });

// The module's classes, and their objects for the chosen edition and documents.
let linky, analyzer, library, documentCount;

function shownText() {
  return [...$("text").value.slice(0, 2 * MAX_SHOWN_CHARS)].slice(0, MAX_SHOWN_CHARS).join("");
}

function showAnalysis() {
  showLink();
  if (!analyzer) return;
  const text = shownText();
  const analysis = JSON.parse(analyzer.analyze(text));
  const stacked = analysis.tokens.filter((token) => token.kind !== "morpheme").length;
  $("clipped").hidden = text === $("text").value;
  $("analysis").classList.toggle("empty", analysis.morphemes.length === 0);
  $("counts").textContent = say("counts", analysis.tokens.length - stacked, stacked);
  $("tokens").replaceChildren(...tokenBlocks(analysis));
  $("morphemes").replaceChildren(...morphemeRows(analysis));
  pictureRoot.replaceChildren(...picture(analyzer.explain(text)));
}

function showSearch() {
  showLink();
  const typed = $("query").value;
  $("offers").replaceChildren();
  $("hits").replaceChildren();
  if (!library || !typed.trim()) return;
  try {
    const found = JSON.parse(library.search(typed));
    $("offers").append(...offers(found, typed, documentCount, searchFor));
    $("hits").append(...hitItems(found));
  } catch (error) {
    $("offers").append(element("p", { className: "error" }, error.message));
  }
}

// The address itself is left alone, since a reload would send what was typed to the server.
function showLink() {
  const state = { text: shownText(), q: $("query").value, edition: $("edition").value };
  $("link").href = `?${new URLSearchParams(state)}`;
}

function analyse(text) {
  $("text").value = text;
  showAnalysis();
}

function searchFor(query) {
  $("query").value = query;
  showSearch();
}

function useDocuments() {
  if (!analyzer) return;
  const documents = $("documents").value.split("\n").filter((line) => line.trim());
  library?.free();
  library = new linky.Library(analyzer, documents);
  documentCount = documents.length;
  showSearch();
}

function useEdition() {
  if (!linky) return;
  analyzer?.free();
  analyzer = new linky.Analyzer($("edition").value);
  showAnalysis();
  useDocuments();
}

function useLanguage(language) {
  document.documentElement.lang = language;
  const each = (name, set) => {
    for (const it of document.querySelectorAll(`[data-${name}]`)) set(it, say(it.dataset[name]));
  };
  each("say", (it, words) => (it.textContent = words));
  each("hint", (it, words) => (it.placeholder = words));
  each("label", (it, words) => it.setAttribute("aria-label", words));
  const chips = (examples, use) =>
    Object.entries(examples).map(([key, example]) => chip(say(key), () => use(example)));
  $("text-examples").replaceChildren(...chips(TEXT_EXAMPLES, analyse));
  $("query-examples").replaceChildren(...chips(QUERY_EXAMPLES, searchFor));
  showAnalysis();
  showSearch();
}

function showProgress(share) {
  const megabytes = (share) => ((share * MODULE_BYTES) / 1e6).toFixed(1);
  $("progress").value = share;
  $("loaded").textContent = `${megabytes(share)} / ${megabytes(1)} MB`;
}

async function start() {
  const given = new URLSearchParams(location.search);
  $("text").value = given.get("text") ?? Object.values(TEXT_EXAMPLES)[0];
  $("query").value = given.get("q") ?? Object.values(QUERY_EXAMPLES)[0];
  $("documents").value = SAMPLE_DOCUMENTS;
  $("edition").value = given.get("edition");
  $("edition").selectedIndex = Math.max($("edition").selectedIndex, 0);
  const wishes = [given.get("lang"), ...navigator.languages.map((it) => it.split("-")[0])];
  useLanguage(wishes.find((it) => LANGUAGES.includes(it)) ?? "en");

  let timer;
  $("text").oninput = showAnalysis;
  $("query").oninput = showSearch;
  $("edition").onchange = useEdition;
  $("language").onclick = () => useLanguage(isJapanese() ? "en" : "ja");
  $("documents").oninput = () => {
    clearTimeout(timer);
    timer = setTimeout(useDocuments, INDEXING_DELAY_MS);
  };
  $("restore").onclick = () => {
    $("documents").value = SAMPLE_DOCUMENTS;
    useDocuments();
  };

  try {
    linky = await loadModule(showProgress);
    useEdition();
    document.querySelector("main").setAttribute("aria-busy", "false");
  } catch (error) {
    $("error").textContent = say("loadFailed", error.message);
  }
  $("loading").hidden = true;
}

start();
