// A table as a certificate or a data sheet prints it: its headings say which column is which, and in what unit.

/**
 * A column's name, the headings that mean it, and what such a figure states: "" where its sign is in doubt.
 * Where two pasted columns would fill one, the earlier rule wins.
 * @typedef {[name: string, heading: RegExp, meaning?: string]} Rule
 * @typedef {{ rank: number, name: string, meaning?: string, unit: string, coverage: string }} Heading
 */

const NOMINAL = /^(nominal( value| length| size| mass)?|nominał|(wartość|masa|długość) nominalna)$/i;
const CORRECTION = /^((\w+ )*correction|poprawka)$/i;
const ERROR = /^((measurement |indication )?error( of indication)?|błąd( wskazania| pomiaru)?)$/i;
const DEVIATION = /^((\w+ )*deviation( from nominal( \w+)?| of .+)?|odchyłka.*|odchylenie( długości.*)?)$/i;
const SCATTER = /standard deviation|odchylenie standardowe/i;

/** @type {Rule[]} */
const UNCERTAINTY = [
  // A small u is another quantity.
  ["U", /^(U|U95)$/],
  ["U", /^((expanded |measurement )*uncertainty( of measurement)?|niepewność( rozszerzona| pomiaru)*)$/i],
  ["k", /^(k|coverage factor|współczynnik rozszerzenia)$/i],
  ["unit", /^(unit|jednostka)$/i],
];
/** @type {Rule} */
const DRIFT = ["line_drift", /^(drift|dryft?)$/i];
/** @type {Rule} */
const RANGE = ["span", /^(ranges?|up to|zakres)$/i];

/** @type {Record<string, Rule[]>} */
const RULES = {
  values: [
    ["nominal", NOMINAL],
    ["value", /^((certified |reference |measured |actual )?value|wartość( odniesienia| zmierzona)?)$/i, "value"],
    ["value", /^(conventional mass( value)?|(central|measured) length|masa umowna)$/i, "value"],
    ["value", DEVIATION, "deviation"],
    ["value", CORRECTION, "deviation"],
    // Certificates of weights and of measures give an "error" with opposite signs.
    ["value", ERROR, ""],
    ["mpe", /^(mpe|max(imum|\.)? permissible error|tolerance|błąd graniczny( dopuszczalny)?)$/i],
    DRIFT,
    ...UNCERTAINTY,
  ],
  corrections: [
    ["at", /^((\w+ )?(reading|indication)|(indicated|displayed|measured)( \w+)?|wskazanie( \S+)?)$/i],
    ["at", /^(at|temperature|pressure|(test |calibration )?point|setting|temperatura)$/i],
    ["at", NOMINAL],
    ["correction", CORRECTION, "correction"],
    ["correction", ERROR, "error"],
    ["correction", /^((reference|true|actual|standard)( \w+)?|(wartość|temperatura) (odniesienia|poprawna))$/i, "reference"],
    ["correction", DEVIATION, ""],
    DRIFT,
    ...UNCERTAINTY,
  ],
  curve: [RANGE, ["origin", /^origin$/i], ["coefficients", /^(coefficients|współczynniki)$/i], ...UNCERTAINTY],
  specification: [
    ["function", /^(function|funkcja)$/i],
    RANGE,
    ["frequency", /^(frequency|częstotliwość)$/i],
    ["width", /^(U|specification|(absolute )?uncertainty|accuracy|limits|(1|one)[- ]year|niepewność|dokładność)$/i],
    ["coverage", /^(stated at|k|confidence|coverage( factor)?)$/i],
  ],
};
// The reading of the reference is not that of the instrument that it calibrated.
const OF_THE_REFERENCE = /^(reference|standard|true) (reading|indication)$|^wskazanie wzorca$/i;
const COVERAGE = /[,;]?\s*[([]?\s*(?:\bk\s*=\s*(\d+(?:[.,]\d+)?)|\b(9\d(?:[.,]\d+)? ?%))\s*[)\]]?/g;
const UNIT = /^(.*?)[\s,±]*(?:\[(.+)\]|\((.+)\)|(?:\/|,|\bin\s|\bw\s)\s*(.+))?$/s;
const SYMBOL = /\s+(?:U|k|E|C|[Δδ]\S*|[tlm]_?[0cn]?)$/;

/**
 * "U [µm]", "U (k = 2) / µm" or "Uncertainty in µm" as its column and its unit.
 * @param {string} text
 * @param {Rule[]} rules
 * @returns {Heading | null}
 */
function readHeading(text, rules) {
  const stated = [...text.matchAll(COVERAGE)];
  const coverage = stated.find((found) => found[1])?.[1] ?? stated[0]?.[2] ?? "";
  const [, words = "", ...units] = text.replace(COVERAGE, "").trim().match(UNIT) ?? [];
  if (SCATTER.test(words)) return null;
  const plain = OF_THE_REFERENCE.test(words) ? "reference" : words.replace(/^±\s*/, "");
  const rank = rules.findIndex(([, heading]) => heading.test(plain) || heading.test(plain.replace(SYMBOL, "")));
  if (rank < 0) return null;
  const [name, , meaning] = rules[rank];
  const unit = (units.find(Boolean) ?? "").replace(/^±\s*/, "").trim();
  return { rank, name, meaning, unit, coverage };
}

/**
 * "11 + 2" under "ppm of output + µV" takes a unit for each term.
 * @param {string} text
 * @param {string} unit
 */
function withUnit(text, unit) {
  const units = unit.split("+");
  const terms = units.length > 1 ? text.split("+") : [text];
  if (!unit || terms.length !== units.length) return text;
  return terms.map((term, n) => term.trim().replace(/(\d)\s*(\**)$/, (_, digit, mark) => `${digit} ${units[n].trim()}${mark}`)).join(" + ");
}

/**
 * The rows by column name, or null unless the first line is headings.
 * @param {string[][]} lines
 * @param {string} kind
 */
export function readTable(lines, kind) {
  let [titles, ...body] = lines.filter((cells) => cells.some(Boolean));
  if (!titles) return null;
  const found = titles.map((text) => readHeading(text, RULES[kind]));
  if (found.filter(Boolean).length < Math.min(2, titles.length)) return null;
  const headings = found.map((heading) => {
    const isOutranked = found.some((other) => other?.name === heading?.name && other && heading && other.rank < heading.rank);
    return isOutranked ? null : heading;
  });
  const names = headings.flatMap((heading) => (heading ? [heading.name] : []));
  if (new Set(names).size < names.length) return null;

  if (body.length > 1 && !body[0].some((text) => /\d/.test(text))) {
    const [units, ...rest] = body;
    headings.forEach((heading, n) => {
      if (heading && units[n]) heading.unit = units[n].replace(/^[\s±[(]+|[\])]$|^in /g, "");
    });
    body = rest;
  }
  const rows = body.map((cells) => {
    /** @type {Record<string, string>} */
    const row = {};
    headings.forEach((heading, n) => {
      if (!heading) return;
      row[heading.name] = withUnit(cells[n] ?? "", heading.unit);
      if (heading.name === "width" && heading.coverage) row.coverage ??= heading.coverage;
      if (heading.name === "U" && /^[\d.,]+$/.test(heading.coverage)) row.k ??= heading.coverage;
    });
    return row;
  });
  const meaning = headings.find((heading) => heading?.meaning !== undefined)?.meaning;
  const leftOut = titles.filter((text, n) => text && !headings[n]);
  return { rows, meaning, leftOut };
}

/**
 * Text copied from a PDF. One space may group digits, so it parts two cells only after a unit.
 * @param {string} text
 * @param {string} kind
 */
export function withoutTabs(text, kind) {
  const afterUnit = /(?<=\d\s?[\p{L}°%]+\**) (?=[-+−±]?\d)/u;
  return text.trim().split(/\r\n?|\n/).map((line) => {
    const cells = line.trim().split(kind === "curve" ? / {2,}/ : / *; *| {2,}/);
    return cells.length === 1 && kind !== "specification" ? line.trim().split(afterUnit) : cells;
  });
}
