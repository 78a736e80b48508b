// Lines from a spreadsheet, pasted into the night sheet's column of runs.

/** Fills the rows from `input` on, or the rows that the lines name. Returns the lines that found no field. */
export function pasteInto(input, text) {
  const lines = text.split(/\r?\n/).map((line) => line.split("\t").map((cell) => cell.trim()));
  // A column copied with its heading would land one train out.
  if (lines[0].some(Boolean) && !lines[0].some((cell) => /^\d/.test(cell))) lines.shift();
  const rows = [...input.closest("table").tBodies];
  const byNumber = new Map(rows.map((row) => [row.dataset.number, row]));
  const filled = lines.filter((cells) => cells.some(Boolean));
  // One distance may happen to equal a train's number, so most of the lines must.
  const namesTrains = filled.filter((cells) => cells.length > 1 && byNumber.has(cells[0])).length * 2 > filled.length;
  const first = rows.indexOf(input.closest("tbody"));
  const used = new Set();
  const left = [];
  lines.forEach((cells, index) => {
    const figures = namesTrains ? cells.slice(1) : cells;
    if (!figures.some(Boolean)) return;
    // A row that takes no figure still takes its line, or all below it would land one train out.
    const row = namesTrains ? byNumber.get(cells[0]) : rows[first + index];
    const fields = [...(row?.querySelectorAll("[data-column]") ?? [])].slice(input.dataset.column === "hours" ? 1 : 0);
    if (used.has(row) || figures.findLastIndex(Boolean) >= fields.length) return left.push(cells.join(" "));
    used.add(row);
    figures.forEach((figure, place) => figure && (fields[place].value = figure));
  });
  return left;
}
