// On the page of search results, puts the API first for a name, and quotes prose in the excerpts.
// deno-lint-ignore-file no-undef -- Sphinx defines `Scorer` and `Search` in its own script.

const API_PAGE = "book/reference/api";
const API_BOOST = 30; // This is more than Sphinx gives to any other match.
const EXCERPT_LENGTH = 240;
const EXCERPT_LEAD = 80; // So many characters before the word are shown.

const asked = new URLSearchParams(location.search).get("q") ?? "";
const isName = /^\s*\w+_\w+=?\s*$/.test(asked);

// A function or an attribute of that name has an anchor, and comes before the page as a whole.
Scorer.score = ([page, _title, anchor, _description, score]) => {
  if (!isName || page !== API_PAGE) return score;
  return anchor ? score + 2 * API_BOOST : score + API_BOOST;
};

/** The paragraphs and the table cells of a page, or of one section, with no code and no TeX. */
function proseOf(html, anchor) {
  const page = new globalThis.DOMParser().parseFromString(html, "text/html");
  const article = page.querySelector("article");
  for (const formula of article.querySelectorAll(".math")) {
    const tex = formula.textContent.trim().slice(2, -2).replace(/_\{\\?(\w+)\}/g, "_$1");
    formula.replaceWith(/[\\^{]/.test(tex) ? "…" : tex);
  }
  const section = page.getElementById(anchor.slice(1)) ?? article;
  const paragraphs = [...section.querySelectorAll("p")].filter((each) => !each.closest(".cell"));
  return paragraphs.map((each) => each.textContent.replace(/\s+/g, " ").trim());
}

function excerptAround(text, position) {
  const isLate = position > EXCERPT_LENGTH - EXCERPT_LEAD;
  const start = isLate ? text.lastIndexOf(" ", position - EXCERPT_LEAD) + 1 : 0;
  const gap = text.indexOf(" ", start + EXCERPT_LENGTH);
  const end = gap < 0 ? text.length : gap;
  return (isLate ? "… " : "") + text.slice(start, end) + (gap < 0 ? "" : " …");
}

// `stems` are the words of the query, without their endings.
Search.makeSearchSummary = (html, stems, anchor) => {
  const paragraphs = proseOf(html, anchor);
  const positions = (text) => [...stems].map((stem) => text.toLowerCase().indexOf(stem));
  const defines = (text) => isName && positions(text).includes(0);
  const hasAll = (text) => positions(text).every((position) => position >= 0);
  const hasAny = (text) => positions(text).some((position) => position >= 0);
  const sentences = paragraphs.filter((text) => text.split(" ").length > 5);
  const found = [defines, hasAll, hasAny].map((test) => sentences.find(test)).find(Boolean);
  const text = found ?? sentences[0] ?? "";

  const excerpt = globalThis.document.createElement("p");
  excerpt.className = "context";
  excerpt.textContent = excerptAround(text, Math.max(...positions(text)));
  return excerpt;
};
